from dataclasses import astuple
from io import BytesIO

import numpy as np
import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from analysis.calc.ranges import Range
from analysis.findings.finding import Finding, Kind
from analysis.reports.cards import decision_card
from analysis.reports.flows import for_paper
from analysis.reports.job import BoardReportJob, ReportRequest
from core.charts.chart import Colour
from core.charts.sankey import Flow, Node, Sankey
from core.tables.table import Column
from core.units import Units
from districts.jobs.running import start
from districts.models import Account, Job, Logo, ServiceArea
from records.models import Delivery, EnergyBudget, PowerMeter
from tests.analysis.lifts import add_two_lifts
from tests.support import factories as make
from tests.support.factories import import_1980


def issue(manager, *parameters, **choices):
    job = start(BoardReportJob(), manager, ReportRequest(*parameters, **choices), at_once=True)
    assert job.error == ""
    pdf = PdfReader(BytesIO(job.file))
    return pdf, " ".join(" ".join(page.extract_text().split()) for page in pdf.pages)


def test_a_report_through_june_holds_those_months_and_is_tagged(office, manager):
    import_1980(office, manager.district)
    pdf, text = issue(manager, 1980, 6)
    assert "1980 through June" in text
    assert "406,975" in text  # 16,305.0 + 16,668.1 + 157,320.5 + 216,681.7 kWh
    assert "737.9" in text  # 132.89 + 604.96 AF
    assert pdf.root_object["/MarkInfo"]["/Marked"]


@pytest.mark.parametrize("name", ['#panic("x") $a_b$ *b* <b> \\', "水田 \U00013000 " + "W" * 100])
def test_any_name_prints(office, manager, name):
    import_1980(office, manager.district)
    manager.district.name = name
    Account.objects.update(name=name)
    area = ServiceArea.objects.create(district=manager.district, name=name, conveyance_pct=50)
    Account.objects.update(service_area=area)
    PowerMeter.objects.update(station=make.add_station(manager.district, name, service_area=area))
    _, text = issue(manager, 1980, decisions=name, remarks=name)
    assert "Where the water goes" in text
    assert (name if name.isascii() else "WWWWWWWWWWWW") in text


def test_an_empty_district_gets_a_report_that_says_so(manager):
    assert "There are no power bills for 2024" in issue(manager, 2024)[1]


def test_the_manager_s_choices_hold_and_the_report_is_kept(office, manager, district, worker):
    import_1980(office, district)
    Account.objects.update(name="Quail Hollow")
    EnergyBudget.objects.create(district=district, year=1980, cost=20_000)
    assert "Quail Hollow" in issue(manager, 1980)[1]
    asked = {
        "year": 1980,
        "left_out": ["names", "charts"],
        "decisions": "Buy a flume.",
        "remarks": "A dry May.",
    }
    url = office.post(district.url("reports"), asked).url
    issued = bytes(worker().file)
    first, *rest = (
        " ".join(page.extract_text().split()) for page in PdfReader(BytesIO(issued)).pages
    )
    assert all(words in first for words in ("Buy a flume.", "A dry May.", "20,000"))
    assert "Water users" in " ".join(rest)
    assert not any(words in " ".join(rest) for words in ("Quail Hollow", "Month by month"))

    figures = office.get(f"{url}xlsx/").content
    Delivery.objects.all().delete()
    assert office.get(f"{url}pdf/").content == issued
    assert cells(office.get(f"{url}xlsx/").content, "Use in 1980") == cells(figures, "Use in 1980")
    assert "out of date" in office.get(url).text


def cells(xlsx, sheet):
    return {
        row[0]: row
        for row in openpyxl.load_workbook(BytesIO(xlsx))[sheet].iter_rows(values_only=True)
    }


@pytest.mark.parametrize("seed", range(3))
def test_page_api_xlsx_and_pdf_show_the_same_figure(office, api, manager, district, seed):
    rng = np.random.default_rng(seed)
    cost, pumped_af, delivered_af = (
        int(rng.integers(*each)) for each in ((9e3, 9e4), (900, 999), (300, 800))
    )
    area = ServiceArea.objects.create(district=district, name="Flat")
    station = make.add_station(district, service_area=area)
    district.season_first_month = district.season_last_month = 7
    district.save()
    meter = make.add_meter(district, station=station, season_first_month=7, season_last_month=7)
    make.add_bill(meter, "2024-07-01", "2024-07-31", 10**6, cost)
    make.add_gauged(district, "Meter", pumped_af, site="station", station=station)
    make.add_delivery(
        make.add_account(district, service_area=area), "2024-07-01", "2024-07-31", delivered_af
    )
    lost = cost * (pumped_af - delivered_af) / pumped_af

    _, text = issue(manager, 2024)
    xlsx = office.get(district.url("board-report-xlsx", Job.objects.latest("pk").pk)).content
    assert f"${lost:,.0f} had been spent" in text
    assert f"${lost:,.0f} had been spent" in office.get(district.url("balance")).text
    assert cells(xlsx, "The balance")["Unaccounted"][4] == pytest.approx(lost, abs=0.01)
    assert api.get(district.url("api:balance")).json()["costs"]["unaccounted_cost"][
        "value"
    ] == pytest.approx(lost)


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def test_a_decision_has_its_cost_range_and_payback():
    words = dict.fromkeys(("evidence", "working", "assumptions", "url"), "")
    saving = Range(4000, 5000, 8000)
    finding = Finding.of(Kind.REPAIR, "Rebuild", saving, capital_cost=20_000, **words)
    assert [astuple(figure) for figure in decision_card(finding, Units()).figures] == [
        ("Costs", "$20,000", ""),
        ("Saves a year", "$5,000", "$4,000 to $8,000"),
        ("Pays back in", "4.0 years", "2.5 to 5.0 years"),
    ]


def test_the_logo_chart_picture_and_flows_print_with_alt_text(manager, district):
    add_two_lifts(district)
    png = BytesIO()
    Image.new("RGB", (900, 60)).save(png, "PNG")
    Logo.objects.create(district=district, content=png.getvalue())
    pdf, text = issue(manager, 2024, decisions="Buy a flume.", remarks="A dry May. " * 270)
    first, second, *_ = pages_of(pdf)
    assert "Buy a flume." in first
    assert "A dry May." not in first
    assert second.startswith("The manager's remarks")
    assert "$25.00/AF" in text  # $10 for the first lift and $15 for the second
    assert b"pdfuaid" in pdf.root_object["/Metadata"].get_data()
    alts = " ".join(alt_texts(pdf.root_object["/StructTreeRoot"]))
    for words in ("logo of Mud Lake", "Power cost in each month", "height of lift", "Flows from"):
        assert words in alts


def alt_texts(node):
    node = node.get_object()
    if isinstance(node, list):
        for child in node:
            yield from alt_texts(child)
    elif isinstance(node, dict):
        yield node.get("/Alt", "")
        if "/K" in node:
            yield from alt_texts(node["/K"])


def test_too_many_areas_become_one_in_the_flows():
    crops, flows = Node("crops", "Crops", Colour.MONEY), []
    areas = [Node(number, "Area", Colour.WATER) for number in range(20)]
    for area in areas:
        station = Node(("pumped", area.key), "Plant", Colour.ENERGY)
        flows += [Flow(station, area, 10), Flow(area, crops, 10)]
    flows += [Flow(areas[0], areas[1], 3), Flow(areas[1], areas[0], 3)]
    simple = for_paper(Sankey("", Column("volume_af", ""), flows, Units(), ""))
    assert [(flow.source.label, flow.target.label, flow.amount) for flow in simple.flows] == [
        ("Pumped in", "All service areas", 200),
        ("All service areas", "Crops", 200),
    ]
