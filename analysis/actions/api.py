"""The savings record, as its page has it."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Annotated, Any

from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.actions.outcome import Outcome
from analysis.actions.record import savings_record
from analysis.calc.ranges import Range
from analysis.calc.savings.verdicts import Verdict
from core.documents import to_json
from districts.access import RECORDS
from districts.api.permissions import ApiRequest
from districts.api.schema import schema_of

# Written out, since the schema already has a "Verdict", which is on a pump.
VerdictName = Annotated[str, Field(json_schema_extra={"enum": [own.value for own in Verdict]})]


@dataclass(frozen=True)
class MeasuredSaving:
    """Of the actions with these ids, together. `saved_` figures are for the days measured."""

    actions: list[int]
    title: str
    done_on: date
    verdict: VerdictName
    answer: str
    known_by: date | None
    measured_from: date | None
    measured_through: date | None
    cost: float | None
    promised_cost: Range | None
    yearly_cost: Range | None
    yearly_kwh: Range | None
    saved_cost: Range | None
    saved_kwh: Range | None
    saved_af: Range | None
    cautions: list[str]
    method: list[str]

    @classmethod
    def of(cls, outcome: Outcome) -> "MeasuredSaving":
        values = {field.name: getattr(outcome, field.name) for field in fields(cls)}
        values["actions"] = [action.pk for action in outcome.actions]
        return cls(**values)


@dataclass(frozen=True)
class MeasuredSavings:
    """The totals are of the work that has a verdict, with the misses."""

    promised_cost: float
    yearly_cost: Range
    saved_cost: Range
    outcomes: list[MeasuredSaving]


class Savings(APIView):
    """What each finished action was promised to save, and what it is measured to have saved."""

    access = RECORDS

    @extend_schema(responses=schema_of(MeasuredSavings))
    def get(self, request: ApiRequest, **kwargs: Any) -> Response:
        record = savings_record(request.district)
        document = MeasuredSavings(
            promised_cost=record.promised_cost,
            yearly_cost=record.yearly_cost,
            saved_cost=record.saved_cost,
            outcomes=[MeasuredSaving.of(outcome) for outcome in record.outcomes],
        )
        return Response(to_json(document))
