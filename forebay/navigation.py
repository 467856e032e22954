"""The menus. They follow the work, and show each role only the pages that it may open."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.http import HttpRequest
from django.urls import resolve, reverse

from districts.access import RECORDS, access_of
from districts.models import Membership, Role

# A section's pages share the first part of their path.
SECTIONS = {
    "Overview": {"Overview": "overview", "Picture": "picture"},
    "Map": {"Map": "map"},
    "Money": {
        "What to do": "findings",
        "Actions": "action-list",
        "Savings": "savings",
        "Balance": "balance",
        "Canals": "reaches",
        "Efficiency": "efficiency-grid",
        "Pricing": "pricing",
    },
    "Water": {
        "Use": "water-use",
        "Ledger": "ledger",
        "Invoices": "billingrun-list",
        "Deliveries": "delivery-list",
        "Gauged volumes": "gaugedvolume-list",
        "Accounts": "account-list",
        "Parcels": "parcel-list",
        "Service areas": "servicearea-list",
    },
    "Rounds": {
        "Tomorrow": "schedule",
        "Orders": "order-list",
        "Changes to orders": "order-news",
        "Today's round": "round",
        "Readings": "reading-list",
        "Held readings": "reading-questions",
        "Routes": "route-list",
        "Turnouts": "turnout-list",
        "Gauges": "gauge-list",
        "From a phone": "reading-phone-file",
    },
    "Energy": {
        "Use": "energy-use",
        "Bills": "bill-list",
        "Audit": "audit",
        "Tariffs": "tariff-list",
        "Budgets": "energybudget-list",
        "Meters": "powermeter-list",
        "Intervals": "meteredday-list",
        "Meter log": "meterread-list",
        "Hour log": "hourread-list",
    },
    "Pumps": {
        "Stations": "station-list",
        "Links": "links",
        "What to run now": "run-now-stations",
        "When to pump": "pump-schedule",
        "Operator's sheet": "pump-schedule-sheet",
        "What scheduling is worth": "schedule-worth",
        "What to fix first": "fleet",
        "Lifts in series": "lifts",
        "Pumps": "pump-list",
        "Tests": "pumptest-list",
        "Loggers": "logger-list",
        "Alerts": "alerts",
    },
    "Upkeep": {
        "Due": "due",
        "Work log": "workitem-list",
        "Recurring tasks": "task-list",
        "Parts": "part-list",
        "Inspections": "inspections",
        "Checklists": "checklist-list",
    },
    "Planning": {
        "Season plan": "season",
        "Crop plans": "cropplan-list",
        "Plantings": "planting-list",
        "Crops": "crop-list",
        "Weather": "weatherstation-list",
        "Daily weather": "weatherday-list",
        "Pipelines": "pipeline-list",
        "Calculators": "calculators",
    },
    "Reports": {
        "Board reports": "reports",
        "State report": "state-report",
        "Self-audit": "self-audits",
    },
    "My water": {"My accounts": "own-accounts"},
    "Settings": {
        "District": "settings",
        "People": "membership-list",
        "Imports": "imports",
        "History": "historyentry-list",
        "Export": "export",
    },
}


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    is_current: bool


@cache
def _pages(slug: str, role: str) -> dict[str, dict[str, str]]:
    sections = {}
    for section, pages in SECTIONS.items():
        urls = {label: reverse(name, args=[slug]) for label, name in pages.items()}
        allowed = {
            label: url
            for label, url in urls.items()
            if (access := access_of(resolve(url).func)) and access.allows(role)
        }
        if allowed:
            sections[section] = allowed
    return sections


def navigation(request: HttpRequest) -> dict[str, Any]:
    member: Membership | None = getattr(request, "member", None)
    if member is None:
        return {}
    has_accounts = member.role == Role.WATER_USER or member.accounts.exists()
    sections, tabs = [], []
    for section, pages in _pages(member.district.slug, member.role).items():
        if section == "My water" and not has_accounts:
            continue
        first = next(iter(pages.values()))
        is_current = request.path.split("/")[3] == first.split("/")[3]
        sections.append(Link(section, first, is_current))
        if is_current and len(pages) > 1:
            holding = (url for url in pages.values() if request.path.startswith(url))
            nearest = max(holding, key=len, default=None)
            tabs = [Link(label, url, url == nearest) for label, url in pages.items()]
    return {
        "district": member.district,
        "units": member.district.units,
        "sections": sections,
        "tabs": tabs,
        "may_search": RECORDS.allows(member.role),
        "in_office": member.role in (Role.MANAGER, Role.STAFF),
    }
