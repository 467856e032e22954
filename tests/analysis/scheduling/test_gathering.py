"""From the records to a week, against demands worked by hand."""

from datetime import date, datetime

import pytest

from analysis.calc.season import AreaSeason, SeasonOutcome
from analysis.models import AdoptedPlan
from analysis.scheduling.documents import AskedLevel
from analysis.season.documents import Monthly, PlannedYear
from core.documents import from_json, to_json
from core.errors import InputError
from districts.models import ServiceArea
from pumps.models import Pump, Station
from records.models import Pool, PowerMeter
from tests.support import factories as make
from tests.support.logs import add_channel, series
from tests.support.ponds import KIND, MONDAY, Bench, hour

AF_A_CFS_DAY = 86_400 / 43_560


@pytest.fixture
def bench(district):
    return Bench(district)


def demand_of(inputs, pool=0):
    return list(inputs.week.pools[pool].demand_cfs)


def near(*runs):
    """Of (flow, steps)."""
    return pytest.approx([flow for flow, steps in runs for _ in range(steps)], abs=1e-4)


def adopt(bench, july_af):
    months = [july_af if month == 7 else 0 for month in range(1, 13)]
    area = AreaSeason(bench.area.pk, "Bench", months, 0, 0, 0, None, 0, 0, None, 0)
    planned = PlannedYear(None, SeasonOutcome([], [area]), Monthly(months, months, months))
    AdoptedPlan.objects.create(
        district=bench.district, year=2024, first_day=date(2024, 1, 1), planned=to_json(planned)
    )


class TestDemand:
    def test_an_order_leaves_the_pool_early_and_larger(self, bench):
        ServiceArea.objects.update(conveyance_pct=80, travel_hours=3.5)
        Pool.objects.update(travel_hours=1)
        bench.order(4, 8, 12)
        inputs = bench.gather()
        # 4 / 0.8 = 5 cfs, from 2.5 hours before 08:00 until 2.5 before noon.
        assert demand_of(inputs) == near((0, 5), (2.5, 1), (5, 3), (2.5, 1), (0, 14))
        assert inputs.week.lifts[0].lag_steps == 1

    def test_the_plan_takes_over_after_the_last_order(self, bench):
        bench.order(4, -5, 36)
        adopt(bench, july_af=31 * 3 * AF_A_CFS_DAY)
        make.add_delivery(bench.turnout.account, "2024-07-01", "2024-07-07", 99)
        inputs = bench.gather(days=3)
        assert demand_of(inputs) == near((4, 36), (0, 12), (3, 24))
        assert inputs.notes[0] == (
            "Demand in Bench is from the orders for Jul 8, 2024 to Jul 9, 2024, "
            "then the adopted season plan for Jul 10, 2024."
        )

    @pytest.mark.parametrize(("ordered_cfs", "later_cfs"), [(1, 3), (5, 5)])
    def test_an_order_left_running_is_the_least_that_is_owed(self, bench, ordered_cfs, later_cfs):
        bench.order(ordered_cfs)
        adopt(bench, july_af=31 * 3 * AF_A_CFS_DAY)
        inputs = bench.gather(days=2)
        assert demand_of(inputs) == near((ordered_cfs, 24), (later_cfs, 24))
        assert any("If some are missing" in own for own in inputs.cautions) == (ordered_cfs == 1)

    def test_an_order_booked_weeks_ahead_does_not_cancel_the_plan(self, bench):
        bench.order(1)
        bench.order(1, 24 * 20)
        bench.order(2, 24 * 21)
        adopt(bench, july_af=31 * 3 * AF_A_CFS_DAY)
        assert demand_of(bench.gather(days=2)) == near((1, 24), (3, 24))

    def test_recent_use_comes_before_last_year(self, bench):
        account = bench.turnout.account
        make.add_delivery(account, "2023-07-01", "2023-07-31", 62)
        inputs = bench.gather()
        assert demand_of(inputs) == near((2 / AF_A_CFS_DAY, 24))
        assert "the same weeks of last year" in inputs.notes[0]

        make.add_delivery(account, "2024-06-21", "2024-06-27", 21)
        make.add_delivery(account, "2024-06-28", "2024-07-04", 49)
        inputs = bench.gather()
        assert demand_of(inputs) == near((5 / AF_A_CFS_DAY, 24))
        assert "recent use (Jun 21, 2024 to Jul 4, 2024)" in inputs.notes[0]

    def test_a_demand_that_is_not_known_is_not_passed_off_as_none(self, bench):
        assert "No order, season plan or past delivery" in bench.gather().cautions[0]

    def test_water_that_cannot_be_placed_is_named(self, bench):
        bench.order(1)
        bench.order(2, turnout=make.add_turnout(bench.district, "Stray"))
        Station.objects.create(district=bench.district, name="Booster", draws_from=bench.area)
        booster, stray = bench.gather().cautions
        assert "what it takes from Pond is left out" in booster
        assert "turnouts that are in no service area" in stray

    def test_a_day_on_which_the_clocks_change(self, bench):
        start = datetime(2024, 11, 3, tzinfo=bench.district.zone)
        bench.order(3, (start.replace(hour=6) - MONDAY).total_seconds() / 3600)
        inputs = from_json(KIND.inputs_type, to_json(bench.gather(start=start)))
        assert demand_of(inputs) == near((0, 7), (3, 17))  # 01:00 comes twice.
        assert inputs.local_week.time_of(7).hour == 6


class TestStations:
    def test_one_without_storage_is_a_fixed_draw(self, bench):
        ServiceArea.objects.update(conveyance_pct=80)
        *_, turnout = bench.add_level(
            "Top", "Relift", bench.area, conveyance_pct=50, travel_hours=2
        )
        bench.order(1)
        bench.order(2, 10, 14, turnout)
        inputs = bench.gather()
        # The relift pumps 2 / 0.5 = 4 cfs from 08:00 to noon, and (1 + 4) / 0.8 leaves the pond.
        assert demand_of(inputs) == near((1.25, 8), (6.25, 4), (1.25, 12))
        (follower,) = inputs.followers
        assert (follower.name, follower.pool, follower.most_cfs) == ("Relift", "Pond", 4)
        assert follower.volume_af == pytest.approx(16 / 12.1)

    def test_the_loss_on_water_that_is_lifted_again_is_steady(self, bench):
        ServiceArea.objects.update(conveyance_pct=80)
        top, _, turnout = bench.add_level("Top", "Relift", bench.area)
        bench.add_pool(top, "Tank")
        bench.order(8, 0, 12, turnout)
        inputs = bench.gather()
        assert [(lift.source, lift.target) for lift in inputs.week.lifts] == [
            (None, "Pond"),
            ("Pond", "Tank"),
        ]
        assert demand_of(inputs) == near((1, 24))  # a mean of 4 cfs, which takes 5 to deliver

    def test_one_above_a_canal_with_no_storage_says_what_to_enter(self, bench):
        canal, *_ = bench.add_level("Canal", "River")
        Station.objects.filter(name="Lift").update(draws_from=canal)
        with pytest.raises(InputError, match=r"that of River too\. Enter a pool for Canal"):
            bench.gather()
        Station.objects.filter(name="River").delete()  # By gravity, nothing else has to move.
        assert bench.gather().week.lifts[0].source is None

    def test_each_is_named_with_what_it_lacks(self, bench):
        Pump.objects.update(curve=[])
        PowerMeter.objects.update(tariff=None)
        with pytest.raises(InputError, match=r"Lift needs a pump with a curve.*no price"):
            bench.gather()

    def test_one_that_cannot_be_scheduled_still_brings_its_share(self, bench):
        Station.objects.create(district=bench.district, name="Well", service_area=bench.area)
        bench.order(6)
        inputs = bench.gather()
        assert demand_of(inputs) == near((3, 24))
        assert "Well needs its system curve" in inputs.cautions[0]

    def test_water_on_the_way_is_that_of_the_pumps_in_service(self, bench):
        Pool.objects.update(travel_hours=2)
        Pump.objects.filter(name="2").update(available=False)
        (lift,) = bench.gather(running=tuple(Pump.objects.values_list("pk", flat=True))).week.lifts
        assert lift.switching.running_now == ("1",)
        assert lift.on_the_way_cfs == pytest.approx(12.1)


class TestLevels:
    def test_a_reading_is_questioned_when_stale_and_refused_when_old(self, bench):
        bench.order(1)
        bench.read(3, hour(-200))
        with pytest.raises(InputError, match="give what Pond holds now"):
            bench.gather(levels=())
        bench.read(4, hour(-30))
        assert "8.0 AF, by Staff 30 hours before" in bench.gather(levels=()).cautions[0]
        bench.read(5, hour(-2))
        fresh = bench.gather(levels=())
        assert (fresh.week.pools[0].start_af, fresh.cautions) == (10, [])
        assert bench.gather().week.pools[0].start_af == 7  # What is typed wins.

    def test_a_later_logged_level_wins_over_a_reading(self, bench):
        bench.read(5, hour(-5))
        staff_ft = [3 + quarter / 100 for quarter in range(21)]
        add_channel(bench.gauge(), "level", "ft", series("2024-07-07T18:00-06:00", staff_ft))
        assert bench.gather(levels=()).week.pools[0].start_af == pytest.approx(6.4, abs=0.03)

    def test_the_target_is_the_typed_one_else_its_own_else_the_level(self, bench):
        assert bench.gather().week.pools[0].end_af == 7
        Pool.objects.update(target_af=9)
        assert bench.gather().week.pools[0].end_af == 9
        assert bench.gather(levels=(AskedLevel(bench.area.pk, 7, 4),)).week.pools[0].end_af == 4

    def test_nothing_of_another_district_can_be_named(self, bench, elsewhere):
        theirs = Bench(elsewhere)
        with pytest.raises(InputError, match="no such service area"):
            bench.gather(levels=(AskedLevel(theirs.area.pk, 7),))
        with pytest.raises(InputError, match="no such pump"):
            bench.gather(running=(theirs.station.pumps.first().pk,))
