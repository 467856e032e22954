"""What the manager asks of a board report."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from pydantic import Field

Text = Annotated[str, Field(max_length=3000, pattern="^[^\\x00]*$")]


class Section(StrEnum):
    FINDINGS = "findings"
    SAVINGS = "savings"
    PICTURE = "picture"
    CHARTS = "charts"
    STATIONS = "stations"
    PUMPS = "pumps"
    USERS = "users"
    BALANCE = "balance"
    FORECAST = "forecast"
    GAPS = "gaps"


TITLES = {
    Section.FINDINGS: "What to do",
    Section.SAVINGS: "What the work saved",
    Section.PICTURE: "Picture of the district",
    Section.CHARTS: "Month by month",
    Section.STATIONS: "Cost by station",
    Section.PUMPS: "Pumps",
    Section.USERS: "Water users",
    Section.BALANCE: "Where the water goes",
    Section.FORECAST: "Plan and forecast",
    Section.GAPS: "Gaps in the records",
}


@dataclass(frozen=True)
class ReportRequest:
    year: int
    through_month: int | None = None  # of the calendar; without it, the whole year
    sections: tuple[Section, ...] = tuple(Section)
    decisions: Text = ""  # one to a line; without any, the top findings are put forward
    remarks: Text = ""
    with_names: bool = True
