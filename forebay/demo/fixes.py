"""Two pieces of work on the demo's record. What they saved is left for Forebay to measure."""

from datetime import date
from decimal import Decimal

from analysis.models.actions import Action, Saves, State
from districts.models import Membership
from forebay.demo.layout import REBUILT_PUMP
from forebay.demo.simulation import World
from pumps.models import Station


def add_fixes(manager: Membership, world: World, stations: dict[str, Station]) -> None:
    """Both were done before the third season, so a whole one follows them whatever today is."""
    if not world.has_faults:
        return
    year = world.seasons[2].dates[0].year
    common = {
        "district": manager.district,
        "state": State.DONE,
        "given_to": manager,
        "raised_on": date(year - 1, 11, 10),
    }
    wells = stations["East Flat"]
    Action.objects.create(
        title=f"Rebuild pump {REBUILT_PUMP} at {wells}",
        saves=Saves.ENERGY,
        pump=wells.pumps.get(name=REBUILT_PUMP),
        done_on=date(year, 2, 20),
        cost=Decimal(21_400),
        forecast_cost=Decimal(16_000),
        forecast_low_cost=Decimal(12_000),
        forecast_high_cost=Decimal(20_000),
        forecast_capital_cost=Decimal(20_000),
        **common,
    )
    # The simulated canal seeps as much afterwards as it did before.
    Action.objects.create(
        title="Seal the River Bench canal with a sprayed polymer",
        saves=Saves.WATER,
        service_area=stations["River Bench"].service_area,
        done_on=date(year, 3, 18),
        cost=Decimal(46_000),
        forecast_cost=Decimal(14_000),
        reason="The forecast was the contractor's.",
        **common,
    )
