"""From a finding to a measured saving, as a manager does it."""

from playwright.sync_api import expect

from tests.support import advice
from tests.support.browser import fill, follow, press, table_row
from tests.support.factories import add_account

TITLE = "Cut the spill from Bench"


def test_a_finding_is_dismissed_reopened_done_and_proven(new_page, district, manager, worker):
    area = advice.add_area(district)
    station = advice.add_lift(area, "Lift", advice.by_month(5000), 200)
    advice.add_gauge(district, "Tail", advice.by_month(1000), site="wasteway", service_area=area)
    account = add_account(district, service_area=area)
    for year in (2024, 2025):
        advice.add_deliveries(account, advice.by_month(3800), year)
    advice.add_gauge(district, "Lift", advice.by_month(4150), 2025, site="station", station=station)
    advice.add_bills(station.meters.get(), advice.by_month(4150 * 200), year=2025)

    page = new_page(manager.user.username)
    page.goto(f"{district.url('findings')}?year=2024")
    worker()
    follow(page, f"Dismiss… {TITLE}")
    fill(page, {"Reason": "It feeds the marsh"})
    press(page, "Dismiss")
    expect(page.get_by_role("table", name="Findings")).to_have_count(0)
    page.get_by_role("button", name="Reopen").click()
    assert table_row(page, "Findings", TITLE)[-1] == "Accepted"

    follow(page, f"Mark done… {TITLE}")
    fill(page, {"Done on": "2025-03-01", "Cost of the work ($)": 4000})
    press(page, "Mark done")
    expect(page.locator(".answer")).to_contain_text("it saved 850 AF")
    follow(page, "Savings")
    assert table_row(page, "Promised and proven", TITLE)[1] == "Proven"
