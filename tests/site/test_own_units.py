"""A metric district whose year starts in October, on every page, chart, download and PDF."""

import csv
import html
import json
import re
from io import BytesIO

import pytest
from django.db import transaction
from django.test import Client
from pypdf import PdfReader

from districts.jobs.running import run
from districts.models import District, Job, Role
from records.models import Terms, Turnout
from tests.support.routes import district_routes
from tests.support.world import populate

pytestmark = [pytest.mark.django_db, pytest.mark.slow]
US_UNIT = re.compile(
    r".{0,40}(?:\b(?:AF|cfs|gpm|psi|ft|hp|[Aa]cres?|feet|foot|[Ii]nch(?:es)?|mph|[Gg]allons?)\b|\(in\)|°F).{0,40}"
)


@pytest.fixture(scope="module")
def site(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        district = District.objects.create(
            name="Murray", slug="murray", unit_system="metric", flow_unit="lps", year_first_month=10
        )
        rows, client = populate(district, "North Side"), Client()
        client.force_login(rows["members"][Role.MANAGER].user)
        for job in Job.objects.filter(file=b"%PDF").exclude(kind="export"):
            Job.objects.filter(pk=job.pk).update(state=Job.State.QUEUED)
            run(job.pk, alone=True)
        yield district, rows, client
        transaction.set_rollback(True)


def words_of(response):
    content, kind = response.getvalue(), response.get("Content-Type", "")
    if "pdf" in kind:
        return "\n".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    if "html" not in kind and "csv" not in kind:
        return ""
    # A menu of units rightly offers them all.
    text = re.sub(r"<option.*?</option>", "", content.decode(), flags=re.S)
    return html.unescape(re.sub(r"<[^>]*>", " ", text))


@pytest.mark.parametrize(
    "route", [each for each in district_routes() if not each.is_api], ids=lambda route: route.name
)
def test_no_us_unit_is_shown(site, route):
    district, rows, client = site
    page = client.get(url := route.url(district, rows))
    text = words_of(page)
    for query in re.findall(rb'href="(\?[^"]*download=[^"]*csv)"', page.getvalue()):
        text += words_of(client.get(url + html.unescape(query.decode())))
    if "Constants in the formulas are for feet" in text:  # An engineer checks them at the source.
        text = " ".join(re.findall(r"<(?:label|th|dd)\b.*?</(?:label|th|dd)>", page.text, re.S))
        text = re.sub(r"<[^>]*>", " ", text)
    if route.name == "channel-list":  # A channel is logged in whatever unit its logger writes.
        text = re.sub(r"\b(cfs|ft)\b", "", text)
    assert US_UNIT.findall(text) == []


def test_devices_are_described_and_read_in_metric(site):
    district, _, client = site
    form = {"name": "Flume", "kind": "power-law", "coefficient_cfs": 1000, "exponent": 1.5}
    form |= {"multiplier": 1, "digits": 6, "condition": "good"}
    client.post(district.url("turnout-add"), form)
    flume = Turnout.objects.get(name="Flume")
    # 1,000 × 0.25^1.5 is 125 L/s, and a cubic foot is 28.316846592 L.
    assert flume.device.rating().result(0.25) == pytest.approx(125 / 28.316846592)
    assert 'value="1000"' in client.get(district.url("turnout-edit", flume.pk)).text


@pytest.mark.parametrize(
    ("name", "row"),
    [
        *((name, None) for name in ("overview", "state-report")),
        ("account-detail", "account"),
        ("board-report-pdf", "board-report"),
    ],
)
def test_the_year_runs_from_october(site, name, row):
    district, rows, client = site
    url = district.url(name, rows[row].pk) if row else district.url(name)
    text = words_of(client.get(url, {"year": 2024}))
    assert "2023–24" in text
    assert re.search(r"\bOct\b", text).start() < re.search(r"\bJan\b", text).start()


def test_terms_are_chosen_by_name_and_come_back_as_they_were_typed(site):
    district, _, client = site
    assert (
        '<option value="2020" selected>2019–20<'
        in client.get(district.url("terms-add"), {"year": 2020}).text
    )
    typed = {"allotment_af_per_acre": 500, "cost_per_acre": 100, "tiers": "0 10\n400 20"}
    client.post(district.url("terms-add"), {"year": 2020, "carry_over_pct": 0, **typed})
    form = client.get(district.url("terms-edit", Terms.objects.get(year=2020).pk)).context["form"]
    assert (form.initial["allotment_af_per_acre"], form.initial["cost_per_acre"]) == ("500", "100")
    export = client.get(district.url("terms-list"), {"download": "csv"}).getvalue().decode()
    *_, row = csv.reader(export.splitlines())
    assert row[:5] == ["2020", "500", "0", "", "100"]
    assert json.loads(row[5]) == {"in": ["mm", "$/ML"], "list": [[0, 10], [pytest.approx(400), 20]]}
