"""What was decided about a finding, or work of the district's own. Findings and actions read it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models, transaction
from django.utils import timezone

from analysis.calc.ranges import Range
from core.errors import Problem
from core.tables.table import format_value
from core.web.validators import not_negative, past_date, plausible_date
from districts.models import ImportableRow, Membership, ServiceArea
from pumps.models import Pump, Station, WorkItem
from records.models import PowerMeter, Tariff

FORECAST = (
    "forecast_cost",
    "forecast_low_cost",
    "forecast_high_cost",
    "forecast_demand_cost",
    "forecast_capital_cost",
)


class Saves(models.TextChoices):
    ENERGY = "energy", "Energy"
    WATER = "water", "Water"
    TARIFF = "tariff", "Tariff"
    REFUND = "refund", "Refund"
    OTHER = "other", "Other"


class State(models.TextChoices):
    ACCEPTED = "accepted", "Accepted"
    PUT_OFF = "put-off", "Put off"
    DISMISSED = "dismissed", "Dismissed"
    DONE = "done", "Done"


def _dollars(name: str, help_text: str = "") -> "models.DecimalField[Any, Decimal | None]":
    return models.DecimalField(
        name,
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[not_negative],
        help_text=help_text,
    )


def _link(model: Any, help_text: str = "") -> "models.ForeignKey[Any, Any]":
    return models.ForeignKey(
        model, models.SET_NULL, null=True, blank=True, related_name="+", help_text=help_text
    )


class Action(ImportableRow):
    key_fields = ("title", "raised_on", "finding_key")
    in_stamp = False  # No finding is worked out from it, so a decision outdates none.

    title = models.CharField("action", max_length=300)
    saves = models.CharField(
        "kind of saving",
        max_length=10,
        choices=Saves,
        default=Saves.ENERGY,
        help_text="It decides how the saving is measured.",
    )
    station = _link(Station, "For a saving of energy.")
    pump = _link(Pump)
    service_area = _link(ServiceArea, "For a saving of water.")
    meter = _link(PowerMeter, "For a change of tariff. If blank, all of the station's.")
    old_tariff = _link(Tariff, "The one that the meter leaves.")
    state = models.CharField(max_length=10, choices=State, default=State.ACCEPTED)
    given_to = _link(Membership)
    raised_on = models.DateField(default=timezone.localdate, validators=[past_date])
    put_off_until = models.DateField(null=True, blank=True, validators=[plausible_date])
    reason = models.TextField("reason or note", blank=True, max_length=2000)
    done_on = models.DateField(
        null=True,
        blank=True,
        validators=[past_date],
        help_text="The first day with the change in place.",
    )
    cost = _dollars("cost of the work")
    forecast_cost = _dollars("forecast saving", "For a year. It is fixed once the work is done.")
    forecast_low_cost = _dollars("forecast, at least")
    forecast_high_cost = _dollars("forecast, at most")
    forecast_demand_cost = _dollars("forecast from a lower peak")
    forecast_capital_cost = _dollars("forecast cost of the work")
    finding_key = models.TextField("finding", blank=True, max_length=100_000)
    work_item = models.ForeignKey(
        WorkItem, models.SET_NULL, null=True, editable=False, related_name="actions"
    )

    class Meta:
        ordering = [models.F("done_on").desc(nulls_first=True), "-pk"]

    def __str__(self) -> str:
        return self.title

    def save(self, **options: Any) -> None:
        if self.pump and self.station is None:
            self.station = self.pump.station
        stored = self.as_stored()
        is_news = stored is None or stored._logged() != self._logged()
        with transaction.atomic():
            if self.state == State.DONE and is_news:
                self.log_work()
            super().save(**options)

    def _logged(self) -> tuple[Any, ...]:
        return self.state, self.done_on, self.cost, self.work_item_id

    def log_work(self) -> None:
        """Link it to its line of the work log, which is made only if there is none."""
        assert self.done_on is not None
        entry = {"district": self.district, "title": self.title, "pump": self.pump}
        alike = WorkItem.objects.filter(models.Q(done_on=self.done_on) | models.Q(done_on=None))
        work = self.work_item or alike.filter(**entry).first()
        if work is None:
            place = "" if self.pump else str(self.station or self.service_area or self.meter or "")
            work = WorkItem(
                place=place[:160], raised_on=self.raised_on, upload=self.upload, **entry
            )
        cost = work.cost if self.cost is None else self.cost
        if work.pk is None or (work.done_on, work.cost) != (self.done_on, cost):
            work.done_on, work.cost = self.done_on, cost
            work.raised_on = min(work.raised_on, self.done_on)
            work.save()
        self.work_item, self.cost = work, cost

    def problems(self) -> Iterator[Problem]:
        yield from self._problems_of_state()
        yield from self._problems_of_forecast()
        if self.pump and self.station and self.pump.station.key() != self.station.key():
            cause = f"this pump is at {self.pump.station}, and not at {self.station}"
            yield Problem(cause, column="pump")

    def _problems_of_state(self) -> Iterator[Problem]:
        if self.state == State.DISMISSED and not self.reason.strip():
            yield Problem("say why it is dismissed", column="reason")
        if self.state == State.PUT_OFF and self.put_off_until is None:
            yield Problem("give the day until which it is put off", column="put_off_until")
        if self.state == State.DONE and self.done_on is None:
            yield Problem("give the day on which it was done", column="done_on")
        if self.state != State.DONE and self.done_on:
            yield Problem("choose Done, or clear the day on which it was done", column="state")

    def _problems_of_forecast(self) -> Iterator[Problem]:
        forecast = self.forecast
        if forecast and not forecast.low <= forecast.likely <= forecast.high:
            yield Problem("this must lie between the least and the most", column="forecast_cost")
        stored = self.as_stored() if self.state == State.DONE else None
        if stored and stored.state == State.DONE:
            for name in FORECAST:
                if getattr(self, name) != getattr(stored, name):
                    yield Problem("the forecast is fixed once the work is done", column=name)

    @property
    def forecast(self) -> Range | None:
        likely = self.forecast_cost
        if likely is None:
            return None
        low = likely if self.forecast_low_cost is None else self.forecast_low_cost
        high = likely if self.forecast_high_cost is None else self.forecast_high_cost
        return Range(float(low), float(likely), float(high))

    def is_set_aside(self, today: date) -> bool:
        """Whether its finding stays off the list of what to do."""
        if self.state == State.PUT_OFF:
            return self.put_off_until is not None and today < self.put_off_until
        return self.state != State.ACCEPTED

    @property
    def standing(self) -> str:
        """Its state as a sentence."""
        if self.state == State.DONE:
            return f"It was done on {format_value(self.done_on)}."
        if self.state == State.DISMISSED:
            return f"It was dismissed: {self.reason.strip().rstrip('.')}."
        if self.state == State.PUT_OFF:
            return f"It was put off until {format_value(self.put_off_until)}."
        return f"It is given to {self.given_to}." if self.given_to else "It is accepted."
