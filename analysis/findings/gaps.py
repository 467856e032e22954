"""What to measure next, where the records are too thin for a finding."""

from collections.abc import Iterator

from django.db.models import Count
from django.utils.text import get_text_list

from analysis.balance.figures import AreaYear
from analysis.calc.balance import Way
from analysis.calc.estimates import Basis
from analysis.calc.ranges import roughly
from analysis.calc.unit_costs import Coverage
from analysis.findings.finding import Finding, Gap
from analysis.findings.study import Study
from core.periods import Span
from core.tables.table import counted, format_value
from pumps.models import Pump, Station
from records.calc.audit import Fault
from records.models import PowerMeter

HIGH_UNACCOUNTED = 0.1  # of an area's water
MOST_NAMES = 6


def listed(names: list[str]) -> str:
    more = [f"{len(names) - MOST_NAMES} more"] * (len(names) > MOST_NAMES)
    return str(get_text_list([*names[:MOST_NAMES], *more], "and"))


def gaps(study: Study) -> Iterator[Gap]:
    district, year = study.district, study.balance
    if not Station.objects.of(district).exclude(service_area=None).exists():
        yield Gap(
            "Add the stations and the service areas that they supply, to see where water is lost.",
            district.url("station-list"),
        )
    if year.left_out_stations and year.areas:
        yield Gap(
            f"Say what {listed(year.left_out_stations)} supplies.", district.url("station-list")
        )
    if year.left_out_af and year.areas:
        yield Gap("Put every account in a service area.", district.url("account-list"))
    for area in year.areas:
        yield from _of_area(study, area)
    if ungauged := [
        each.name
        for each in year.passages
        if each.way is Way.PUMPED and each.volume_af.basis is not Basis.MEASURED
    ]:
        yield Gap(
            f"Gauge the water pumped at {listed(ungauged)}, all season.",
            district.url("gauge-list"),
        )
    untested = (
        Pump.objects.of(district)
        .filter(available=True)
        .exclude(pk__in=[each.id for each in study.pumps])
    )
    counts = list(
        untested.order_by("station__name").values_list("station__name").annotate(Count("pk"))
    )
    if counts:
        pumps = listed([f"{counted(count, 'pump')} at {station}" for station, count in counts])
        yield Gap(f"Test {pumps}.", district.url("fleet"))
    unpriced = list(
        PowerMeter.objects.of(district).filter(tariff=None).values_list("number", flat=True)
    )
    if unpriced:
        yield Gap(
            f"Give a tariff to meter {listed(unpriced)}, so that the bills can be checked.",
            district.url("tariff-list"),
        )
    for query in study.queries:
        if query.fault is Fault.GAP:
            text = f"Meter {query.meter} has no bill for {format_value(query.span)}."
            yield Gap(text, district.url("bill-list"))
        elif query.fault is Fault.OFFSET:
            yield Gap(f"Meter {query.meter}: {query.reason} {query.to_check}", study.url("audit"))
    old = [f"{pump.name} at {pump.station}" for pump in study.pumps if pump.needs_retest]
    if old:
        yield Gap(f"Test {listed(old)} again: the last tests are old.", district.url("fleet"))


def part_year(study: Study) -> str:
    """Empty where the whole season is on record."""
    figures, today = study.facts.figures, study.district.today()
    if figures.total.kwh.value is None:
        return f"There are no power bills for {study.year}."
    season = [month for month in figures.months if month.first_day in study.district.season]
    if any(Span.month(month.first_day).last >= today for month in season):
        return f"The season of {study.year} is not over, so its savings are understated."
    # That there are no deliveries at all is a gap of its own.
    names = ["kwh", "volume_af"] if figures.total.volume_af.value else ["kwh"]
    lacking = [
        f"{month.first_day:%B}"
        for month in season
        if any(getattr(month, name).coverage is Coverage.MISSING for name in names)
    ]
    if lacking:
        return (
            f"{study.year} lacks bills or water for {listed(lacking)}, so it may show too little."
        )
    return ""


def lead(study: Study, finding: Finding) -> Gap:
    """A finding that is not sure enough to act on."""
    at_stake_cost = roughly(finding.saving.high)
    when = " a year" if finding.is_yearly else ""
    stake = f"Up to {study.say(at_stake_cost, 'cost')}{when} is at stake."
    reasons = f"{finding.evidence} {stake}"
    return Gap(
        text=f"{finding.to_measure} {reasons}",
        url=finding.url,
        at_stake_cost=at_stake_cost,
        kind=finding.kind,
        about=finding.about,
        accounts=finding.accounts,
        reasons=reasons,
        key=finding.key,
        title=finding.title,
    )


def _of_area(study: Study, area: AreaYear) -> Iterator[Gap]:
    total, say = area.total, study.say
    terms = {"the water that enters": total.inflow_af, "the spill from": total.spilled_af}
    for what in (what for what, figure in terms.items() if figure.has_gaps):
        yield Gap(f"Record all of {what} {area.name}.", study.district.url("gaugedvolume-list"))
    if not float(total.inflow_af):
        return
    if total.delivered_af.basis is not Basis.MEASURED:
        text = f"Measure all the deliveries in {area.name}."
        if total.farm_pct.value and area.cost_per_af:
            lost_cost = float(total.farm_loss_af) * area.cost_per_af
            text += (
                f" Its farms seem {say(total.farm_pct.value, 'pct', 0)} efficient, and lose water "
                f"that cost {say(roughly(lost_cost), 'cost')} to lift."
            )
        yield Gap(text, study.url("balance", area=area.id))
    elif study.balance.left_out_af:
        return
    elif (lost_af := float(total.unaccounted_af)) > HIGH_UNACCOUNTED * float(total.inflow_af):
        cost = (
            f", which cost {say(roughly(lost_af * area.cost_per_af), 'cost')} to lift"
            if area.cost_per_af
            else ""
        )
        text = (
            f"Gauge the wasteways of {area.name} and test its canals: {say(lost_af, 'af')} is "
            f"unaccounted for{cost}."
        )
        yield Gap(text, study.url("balance", area=area.id))
