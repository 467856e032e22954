"""The energy that a station should take for an acre-foot, from what is known of its pumps."""

from core.units import AF_PER_CFS_HOUR, KWH_PER_AF_FT
from pumps.calc.fieldtests import representative
from pumps.models import Station


def stated_kwh_per_af(station: Station, logged_head_ft: float | None = None) -> float | None:
    head_ft = logged_head_ft or station.head_ft
    if not (head_ft and station.efficiency_pct):
        return None
    return KWH_PER_AF_FT * head_ft / (station.efficiency_pct / 100)


def tested_kwh_per_af(station: Station) -> float | None:
    """The energy that its tested pumps take together for an acre-foot."""
    tests = filter(None, (pump.standing_test() for pump in station.pumps.all()))
    electric = [result for test in tests if (result := representative(test.results())).power_kw]
    flow_cfs = sum(result.flow_cfs or 0 for result in electric)
    return (
        sum(result.power_kw or 0 for result in electric) / (flow_cfs * AF_PER_CFS_HOUR)
        if flow_cfs
        else None
    )
