"""Districts to draw. Their season is July 2024, so that one bill makes a whole year."""

from districts.models import ServiceArea
from tests.support import factories as make

JULY = ("2024-07-01", "2024-07-31")


def add_lift(district, name, *, head_ft, cost, pumped_af, delivered_af, draws_from=None):
    district.season_first_month = district.season_last_month = 7
    district.save()
    area = ServiceArea.objects.create(district=district, name=name)
    station = make.add_station(
        district, f"{name} plant", service_area=area, draws_from=draws_from, head_ft=head_ft
    )
    meter = make.add_meter(
        district, name[:30], station=station, season_first_month=7, season_last_month=7
    )
    make.add_bill(meter, *JULY, 10 * cost, cost)
    make.add_gauged(district, name, pumped_af, site="station", station=station)
    make.add_delivery(make.add_account(district, name[:30], service_area=area), *JULY, delivered_af)
    return area


def add_two_lifts(district, upper="Bench"):
    """Nothing is lost. The first lift costs $10 an acre-foot, and the second $15 more."""
    flat = add_lift(district, "Flat", head_ft=100, cost=10_000, pumped_af=1000, delivered_af=600)
    add_lift(
        district, upper, head_ft=150, cost=6000, pumped_af=400, delivered_af=400, draws_from=flat
    )


def add_a_hundred_stations(district):
    """Every third lifts from the area before it. Some have no head, and five have no area."""
    area = None
    for number in range(95):
        area = add_lift(
            district,
            f"North Side Lateral {number}",
            head_ft=None if number % 10 == 9 else 40 + 3 * number,
            cost=4000 + 200 * number,
            pumped_af=900 if number % 3 == 1 else 400,
            delivered_af=350,
            draws_from=area if number % 3 == 2 else None,
        )
    for number in range(5):
        make.add_station(district, f"Drain {number}")
