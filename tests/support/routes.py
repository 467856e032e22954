"""Every route in the URL configuration, and who should get through."""

from dataclasses import dataclass
from fnmatch import fnmatch

from django.urls import URLResolver, get_resolver, reverse
from django.utils.text import slugify

import forebay.urls  # noqa: F401  (declares the registers)
from districts.models import Role
from districts.registers.register import REGISTERS

MANAGER = {Role.MANAGER}
OFFICE = {Role.MANAGER, Role.STAFF}
READERS = OFFICE | {Role.BOARD}
FIELD = OFFICE | {Role.RIDER}
LEADERS = MANAGER | {Role.BOARD}
EVERYONE = set(Role)

RECORD_PAGES = [
    "servicearea",
    "account",
    "parcel",
    "parcelcrop",
    "route",
    "turnout",
    "station",
    "pump",
]
RECORD_PAGES += ["powermeter", "bill", "delivery", "cropplan", "planting"]
RECORD_PAGES += ["tariff", "tariffversion", "energybudget", "meteredday", "meterread", "hourread"]
RECORD_PAGES += ["gauge", "gaugedvolume", "turnoutshare", "order"]
RECORD_PAGES += ["terms", "allotmentchange", "transfer"]
RECORD_PAGES += ["workitem", "pumptest", "ratingband", "task", "part", "partuse", "checklist"]
RECORD_PAGES += ["crop", "weatherstation", "weatherday", "pipeline", "reach", "seepagetest"]
RECORD_PAGES += ["billingaddress", "action", "logger", "channel", "pool", "switchingrule"]
RECORD_ROUTES = [slugify(REGISTERS[name].plural) for name in RECORD_PAGES]

# Route names, with who may read and who may write. The first match holds.
RULES = [
    (
        ["district-home", "district-menu", "api:ledger", "tokens", "token-revoke", "own-accounts"],
        EVERYONE,
        EVERYONE,
    ),
    (
        ["own-account", "account-detail", "account-statement"],
        READERS,
        READERS,
    ),  # and its own members, tested apart
    (
        [
            "settings",
            "new-district",
            "membership-*",
            "invitation-*",
            "historyentry-list",
            "export*",
            "ledger-close",
            "season-adopt",
        ],
        MANAGER,
        MANAGER,
    ),
    (["map"], READERS, OFFICE),
    (["map-imagery"], MANAGER, MANAGER),
    (["map-file", "map-point", "mapfile-*"], OFFICE, OFFICE),
    (["invoice-settings"], MANAGER, MANAGER),
    (["billingrun-new", "invoice-mail-*", "api:jobs-invoice-mail-*"], OFFICE, OFFICE),
    (["billingrun-*", "invoice-print-*", "api:billing-runs-*"], READERS, OFFICE),
    (["invoice-pdf"], READERS, READERS),  # and the account's own members, tested apart
    (["api:invoices-list"], EVERYONE, EVERYONE),
    (["api:invoices-*"], READERS, EVERYONE),  # They take no POST from anyone.
    (["self-audit*"], LEADERS, LEADERS),
    (["inspection*", "checklist-inspect"], FIELD, FIELD),
    (
        ["checklist-*", "api:checklists-*", "*-done", "workitem-parts", "live-results"],
        OFFICE,
        OFFICE,
    ),
    (
        ["fleet", "due", "pumptest-pdf", "pumptest-calibration", "api:fleet", "api:due"],
        READERS,
        OFFICE,
    ),
    (["season-what-if", "crop-agrimet"], OFFICE, OFFICE),
    (["season*", "daily-demand-result", "cropplan-compare"], READERS, OFFICE),
    (["calculator*"], READERS, OFFICE),
    (["api:calculator-*", "api:pipelines-review"], READERS, READERS),
    (["*findings*", "*balance", "reaches", "efficiency-grid", "*pricing"], READERS, OFFICE),
    (["finding-decide", "action-decide"], OFFICE, OFFICE),
    (["action-pdf", "*savings"], READERS, OFFICE),
    (["alert-dismiss", "api:logged-values"], OFFICE, OFFICE),
    (["station-performance", "*-log", "loggedblock-list", "*alerts"], READERS, OFFICE),
    (["pump-schedule-sheet"], READERS | FIELD, OFFICE),
    (["pump-schedule-new", "pump-schedule-again"], OFFICE, OFFICE),
    (["pump-schedule*", "schedule-worth*"], READERS, OFFICE),
    (["order-news"], OFFICE, OFFICE),
    (["own-orders"], MANAGER, MANAGER),  # whose own account it is
    (["round*", "route-sheet", "api:round*", "api:readings-*"], FIELD, FIELD),
    (["route-*", "api:routes-*", "parcel-transfer"], OFFICE, OFFICE),
    (
        ["schedule", "ordered-delivered", "ledger", "statements-*", "state-report", "api:schedule"],
        READERS,
        OFFICE,
    ),
    (["links", "drop", "drop-review"], OFFICE, OFFICE),
    (["reading-*", "imports", "api:imports-*"], OFFICE, OFFICE),
    (
        [
            "station-file",
            "station-curve",
            "station-epanet",
            "tariff-urdb",
            "pump-curve",
            "cropplan-file",
        ],
        OFFICE,
        OFFICE,
    ),
    (
        [
            "search",
            "overview",
            "picture",
            "water-use",
            "reports",
            "board-report-*",
            "rules-result",
            "demand-result",
        ],
        READERS,
        OFFICE,
    ),
    (
        ["run-now-stations", "station-now", "station-card", "station-what-if", "lifts"],
        READERS,
        OFFICE,
    ),
    (
        ["energy-use", "audit", "bill-priced", "reprice*", "api:energy-use", "api:audit"],
        READERS,
        OFFICE,
    ),
    (["rules-rule", "rule-card-*", "what-if-result", "api:lifts"], READERS, OFFICE),
    (["api:overview", "api:facts", "api:water-use", "api:jobs-*"], READERS, OFFICE),
    ([f"{name}-{page}" for name in RECORD_PAGES for page in ("list", "detail")], READERS, OFFICE),
    (
        [
            f"{name}-{page}"
            for name in RECORD_PAGES
            for page in ("add", "edit", "delete", "import", "preview")
        ],
        OFFICE,
        OFFICE,
    ),
    ([f"api:{name}-*" for name in RECORD_ROUTES], READERS, OFFICE),
]
OUTSIDE_DISTRICTS = {"home", "healthz", "first-run", "sign-in", "sign-out", "password"}
OUTSIDE_DISTRICTS |= {"join", "own-login", "password-forgotten", "password-reset"}
OUTSIDE_DISTRICTS |= {"api:districts", "api:schema", "api:docs"}

# The row whose id a route takes, where its name does not start with the row's.
ROW_BY_ROUTE = {"own-account": "account", "own-orders": "account", "api:imports-*": "bill-preview"}
ROW_BY_ROUTE |= {
    f"api:{route}-*": name for route, name in zip(RECORD_ROUTES, RECORD_PAGES, strict=True)
}
ROW_BY_ROUTE |= {"api:readings-*": "reading"}
ROW_BY_ROUTE |= {"api:invoices-*": "invoice", "api:billing-runs-*": "billingrun"}


@dataclass(frozen=True)
class Route:
    name: str
    arguments: frozenset

    @property
    def is_api(self):
        return self.name.startswith("api:")

    @property
    def rule(self):
        for patterns, read, write in RULES:
            if any(fnmatch(self.name, pattern) for pattern in patterns):
                return read, write
        raise AssertionError(f"Say who may use the route {self.name}.")

    def url(self, district, rows):
        if "pk" not in self.arguments:
            return reverse(self.name, args=[district.slug])
        named = (row for pattern, row in ROW_BY_ROUTE.items() if fnmatch(self.name, pattern))
        stem = self.name.removeprefix("api:jobs-")
        starts = sorted((row for row in rows if f"{stem}-".startswith(f"{row}-")), key=len)
        pk = rows[next(named, None) or starts[-1]].pk
        return reverse(self.name, args=[district.slug, pk, *[1] * ("row" in self.arguments)])


def all_routes(resolver=None, namespace="", arguments=frozenset()):
    for entry in (resolver or get_resolver()).url_patterns:
        taken = arguments | set(entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            yield from all_routes(
                entry, f"{entry.namespace}:" if entry.namespace else namespace, taken
            )
        else:
            yield Route(f"{namespace}{entry.name}", taken)


def district_routes():
    return [route for route in all_routes() if "district" in route.arguments]
