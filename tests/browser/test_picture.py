from playwright.sync_api import expect

from tests.analysis.lifts import add_two_lifts
from tests.browser.test_every_page import faults_on


def test_the_picture_fits_a_phone_and_opens_by_keyboard(new_page, district, manager):
    add_two_lifts(district)
    page = new_page(manager.user.username)
    assert faults_on(page, district.url("picture")) == []  # It ends at a phone's width.
    for text in page.locator(".picture text").all():
        box = text.bounding_box()
        assert box["height"] >= 12
        assert box["x"] + box["width"] <= 360
    page.get_by_role("button", name="Show").focus()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Bench plant")
