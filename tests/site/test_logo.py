from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from districts.models import Logo


def picture(kind, size=(1800, 300), mode="RGB"):
    content = BytesIO()
    Image.new(mode, size).save(content, kind)
    return content.getvalue()


def save_settings(office, district, content=None, **changes):
    form = office.get(district.url("settings")).context["form"]
    values = {field.name: field.value() for field in form if field.value() is not None}
    if content:
        values["logo"] = SimpleUploadedFile("logo.png", content)
    return office.post(district.url("settings"), values | changes)


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_logo_is_kept_small_until_it_is_removed(office, district, elsewhere, kind):
    assert save_settings(office, district, picture(kind)).status_code == 302
    assert save_settings(office, district).status_code == 302
    kept = Image.open(BytesIO(Logo.png_of(district)))
    assert (kept.format, kept.size) == ("PNG", (900, 150))
    assert Logo.png_of(elsewhere) == b""
    assert "data:image/png" in office.get(district.url("settings")).text
    save_settings(office, district, remove_logo="on")
    assert Logo.png_of(district) == b""


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        (b"<svg></svg>", "cannot be read"),
        (picture("GIF"), "cannot be read"),
        (picture("PNG")[:200], "cannot be read"),
        (bytes(2_000_001), "larger than 2 MB"),
        (picture("PNG", (5000, 5000), "1"), "too many pixels"),
    ],
    ids=["svg", "gif", "cut short", "large", "vast"],
)
def test_other_files_are_refused(office, district, content, refusal):
    assert refusal in save_settings(office, district, content).text
    assert not Logo.objects.exists()
