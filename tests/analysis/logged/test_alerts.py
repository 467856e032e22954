import time
from datetime import UTC, date, datetime, timedelta
from smtplib import SMTPException

import numpy as np
import pytest
from django.core.mail import EmailMessage
from django.test import Client
from django.utils import timezone

from analysis.logged.alerts import checking
from analysis.logged.alerts.checking import check_alerts
from analysis.logged.alerts.demand import billing_periods
from analysis.logged.alerts.mailing import mail_alerts
from analysis.logged.alerts.watching import watch_logs
from core.periods import Span
from districts.jobs.running import send
from districts.models import Role, User
from records.calc.tariffs import ChargeKind
from records.models import Alert, AlertWatch, Logger
from tests.analysis.logged import stations as lift
from tests.support import factories as make
from tests.support.advice import PEAK_HOURS, charge

DAY_AFTER = date(2024, 7, 11)


@pytest.fixture
def station(district):
    return lift.add_lift(district)


@pytest.fixture
def clock(monkeypatch):
    """Noon in Boise on July 11, until it is moved on by some hours."""
    now = [datetime(2024, 7, 11, 18, tzinfo=UTC)]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda hours: now.__setitem__(0, now[0] + timedelta(hours=hours))


def run_dry(station, name="1"):
    """For the last two hours of ten days."""
    pump = station.pumps.get(name=name)
    lift.add_channel(pump, "power", np.full(960, 220))
    lift.add_channel(pump, "flow", np.repeat([20, 0], [952, 8]))
    return pump


def test_an_event_is_raised_once_as_it_lengthens_and_stays_dismissed(office, district, station):
    pump = run_dry(station)
    [alert] = check_alerts(district)
    assert (
        "Pump 1 at Lift drew 220 kW with no flow for 2 hours, from Jul 10, 2024 22:00" in alert.text
    )
    assert office.get(district.url("district-home") + alert.path).status_code == 200
    assert alert.text in office.get(district.url("top-alerts")).text
    office.post(district.url("alert-dismiss", alert.pk))
    for days in (1, 100, 150):  # At last its start lies before all that is read.
        lift.add_channel(pump, "power", np.full(96 * days, 220), DAY_AFTER)
        lift.add_channel(pump, "flow", np.zeros(96 * days), DAY_AFTER)
        assert check_alerts(district) == []
    assert Alert.objects.get().ended_at.date() == date(2024, 12, 8)
    assert "Pump 1" not in office.get(district.url("top-alerts")).text
    assert "Pump 1" in office.get(district.url("alerts"), {"dismissed": 1}).text


def test_only_the_office_dismisses_and_only_its_own(office, api, district, elsewhere, station):
    run_dry(station)
    run_dry(lift.add_lift(elsewhere, "Theirs"))
    [ours], [theirs] = check_alerts(district), check_alerts(elsewhere)
    board = Client()
    board.force_login(make.add_member(district, Role.BOARD).user)
    assert ours.text in board.get(district.url("alerts")).text
    assert board.post(district.url("alert-dismiss", ours.pk)).status_code == 403
    assert office.post(district.url("alert-dismiss", theirs.pk)).status_code == 404
    assert [own["id"] for own in api.get(district.url("api:alerts")).json()["results"]] == [ours.pk]


def test_years_of_old_faults_raise_only_a_few(district, station):
    pump = station.pumps.get(name="1")
    flow_cfs = np.tile(np.repeat([20, 0], [184, 8]), 365)
    lift.add_channel(pump, "flow", flow_cfs, date(2020, 1, 1))
    lift.add_channel(pump, "power", np.full(len(flow_cfs), 220), date(2020, 1, 1))
    check_alerts(district)
    assert check_alerts(district) == []
    assert 1 <= Alert.objects.count() <= 5


def test_a_slip_is_raised_once_and_a_higher_lift_is_not_one(district, station):
    higher = lift.add_lift(district, "Higher")
    for place in (station, higher):
        lift.add_log(place, [("1", 744)])
    august = date(2024, 8, 1)
    lift.add_log(higher, [("1", 240)], {"1": (15, 190)}, head_ft=115, first=august)
    lift.add_log(station, [("1", 240)], {"1": (17.6, 220)}, first=august)
    [alert] = check_alerts(district)
    assert "Pump 1 at Lift is slipping. Since Aug 1, 2024" in alert.text
    assert "14% more" in alert.text  # 20 / 17.6
    lift.add_log(station, [("1", 24 * 60)], {"1": (17, 220)}, first=august)
    assert check_alerts(district) == []


@pytest.mark.parametrize(("hours", "dollars"), [({}, True), (PEAK_HOURS, False)])
def test_a_peak_names_its_pump_and_the_charge_in_force(district, station, hours, dollars):
    tariff = make.add_tariff(district, "Big", charge(0.1), charge(10, ChargeKind.DEMAND, **hours))
    make.add_meter(district, station=station, tariff=tariff)
    lift.add_log(station, [("", 2), ("1", 24 * 9), ("13", 1), ("1", 48), ("12", 1), ("1", 24)])
    [alert] = check_alerts(district)
    assert "Starting pump 3 at Lift on Jul 10, 2024 02:00" in alert.text
    assert "from 220 kW to 350 kW" in alert.text
    assert ("about $1,300" in alert.text) == dollars


def test_billing_periods_go_on_from_the_last_bill(district):
    meter = make.add_meter(district)
    make.add_bill(meter, "2024-05-15", "2024-06-13", 1000)
    assert billing_periods(meter, Span(date(2024, 7, 1), date(2024, 7, 21))) == [
        Span(date(2024, 6, 14), date(2024, 7, 13)),
        Span(date(2024, 7, 14), date(2024, 8, 13)),
    ]


def test_each_silence_is_raised_once(district, station, clock):
    lift.add_channel(station, "head", np.full(960, 100), by_api=True)
    assert check_alerts(district) == []
    clock(13)
    [alert] = check_alerts(district)
    assert "SCADA has sent nothing since Jul 10, 2024 23:45" in alert.text
    lift.add_channel(station, "head", [100], DAY_AFTER, by_api=True)  # late, and old
    assert check_alerts(district) == []
    clock(30)
    lift.add_channel(station, "head", [100], date(2024, 7, 13), by_api=True)
    assert check_alerts(district) == []
    assert Alert.objects.get().ended_at
    clock(30)
    assert len(check_alerts(district)) == 1


def test_a_logger_read_from_files_is_watched_only_if_asked(district, station):
    lift.add_channel(station, "head", np.full(96, 100))
    assert check_alerts(district) == []
    Logger.objects.update(silent_after_hours=200)
    assert len(check_alerts(district)) == 1


def test_the_watch_reads_a_log_only_once_it_has_changed(
    district, station, clock, monkeypatch, django_assert_num_queries
):
    run_dry(station)
    watch_logs()
    assert Alert.objects.count() == 1
    with django_assert_num_queries(2):
        watch_logs()
    with monkeypatch.context() as patch:
        read = []
        patch.setattr(checking, "station_events", read.append)
        make.add_account(district)
        clock(2)
        watch_logs()
        assert read == []
    run_dry(station, "2")
    clock(0.1)
    watch_logs()
    assert Alert.objects.count() == 2


def test_a_worker_runs_the_watch(worker, district, station):
    run_dry(station)
    assert send(watch_logs)
    deadline = time.monotonic() + 30
    while not AlertWatch.objects.exclude(revision=None).exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert Alert.objects.count() == 1


def test_one_mail_a_day_is_marked_only_once_sent(
    district, station, clock, settings, mailoutbox, monkeypatch
):
    for role in Role:
        make.add_member(district, role, username=role)
        User.objects.filter(username=role).update(email=f"{role}@example.org")
    run_dry(station)
    check_alerts(district)
    settings.CAN_MAIL = False
    assert not mail_alerts(district)
    settings.CAN_MAIL = True

    def refuse(message):
        assert not mail_alerts(district)  # another worker, meanwhile
        raise SMTPException

    with monkeypatch.context() as patch:
        patch.setattr(EmailMessage, "send", refuse)
        assert not mail_alerts(district)
    assert Alert.objects.get().mailed_at is None
    clock(1)
    assert mail_alerts(district)
    run_dry(station, "2")
    check_alerts(district)
    clock(1)
    assert not mail_alerts(district)
    for is_due in (True, False):
        clock(24)
        assert mail_alerts(district) == is_due
    first, second = mailoutbox
    assert first.to == ["manager@example.org", "staff@example.org"]
    assert "Pump 2" in second.body
    assert "Pump 1" not in second.body
