"""The office makes a schedule, and a rider reads its sheet on a phone."""

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from districts.models import Role
from records.models import Order
from tests.support.browser import fill, follow, press
from tests.support.factories import add_member
from tests.support.ponds import Bench

pytestmark = pytest.mark.django_db(transaction=True)


def test_from_the_form_to_the_pump_house(district, manager, new_page):
    bench = Bench(district)
    bench.order(8)
    Order.objects.update(starts_at=timezone.now())
    bench.read(4, timezone.now())
    page = new_page(manager.user.username)
    follow(page, "Pumps", "When to pump", "Make a schedule")
    expect(page.get_by_label("Pond holds now (AF)")).to_have_value("8")
    fill(page, {"Days": 3})
    press(page, "Make the schedule")
    expect(page.locator(".answer")).to_contain_text("less than pumping to meet demand as it comes")
    expect(page.locator(".chart svg").first).to_be_visible()

    first = page.url
    press(page, "Plan again from now")
    expect(page.locator(".answer")).to_be_visible()
    assert page.url != first

    phone = new_page(add_member(district, Role.RIDER).user.username, phone=True)
    phone.goto(district.url("pump-schedule-sheet"))
    expect(phone.locator(".next-switch")).to_be_in_viewport()
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360
