from django.urls import path

from districts.jobs.api import job_api
from districts.jobs.pages import pdf_page
from districts.routing import Routing
from records.canals.registers import Reaches, SeepageTests
from records.drops.pages import drop_page, review_page
from records.energy.registers import (
    Bills,
    EnergyBudgets,
    HourReads,
    MeteredDays,
    MeterReads,
    PowerMeters,
)
from records.ledger.api import Ledgers
from records.ledger.pages import close_year, ledger_page, statement_pdf, statements_page
from records.ledger.registers import AllotmentChanges, Transfers, YearTerms
from records.ledger.statements import StatementsJob
from records.orders.api import DaySchedule
from records.orders.news import order_news_page
from records.orders.own import own_orders_page
from records.orders.pages import ordered_delivered_page, schedule_page
from records.orders.registers import Orders
from records.pools.registers import Pools, SwitchingRules
from records.rounds.api import Entries, OwnLanguage, ReadingsApi, StoredEntries, TodaysRound
from records.rounds.app import app_page, manifest, service_worker
from records.rounds.handover import handover_page
from records.rounds.phone_file import phone_file_page
from records.rounds.readings import Readings, correction_page, questions_page
from records.rounds.registers import Gauges, Routes, Turnouts, TurnoutShares
from records.rounds.review import fix_page
from records.rounds.sheets import route_page, route_sheet
from records.tariffs.pages import tariff_page, urdb_page
from records.tariffs.registers import Tariffs, TariffVersions
from records.water.registers import Deliveries, GaugedVolumes
from records.water.state_report import state_report_page
from records.weather.pages import weather_page
from records.weather.registers import WeatherDays, WeatherStations

routing = Routing(
    registers=[
        *(Bills(), PowerMeters(), MeteredDays(), MeterReads(), HourReads(), EnergyBudgets()),
        *(Tariffs(), TariffVersions()),
        *(Routes(), Turnouts(), Gauges(), TurnoutShares(), Readings(), Orders()),
        *(Deliveries(), GaugedVolumes(), YearTerms(), AllotmentChanges(), Transfers()),
        *(WeatherStations(), WeatherDays(), Reaches(), SeepageTests()),
        *(Pools(), SwitchingRules()),
    ],
    pages=[
        path("energy/tariffs/<int:pk>/", tariff_page, name="tariff-detail"),
        path("energy/tariffs/urdb/", urdb_page, name="tariff-urdb"),
        path("round/today/", app_page, name="round"),
        path("round/today/worker.js", service_worker, name="round-worker"),
        path("round/today/manifest.json", manifest, name="round-manifest"),
        path("round/phone/", phone_file_page, name="reading-phone-file"),
        path("round/routes/<int:pk>/", route_page, name="route-detail"),
        path("round/routes/<int:pk>/sheet/", route_sheet, name="route-sheet"),
        path("round/readings/questions/", questions_page, name="reading-questions"),
        path("round/readings/<int:pk>/fix/", fix_page, name="reading-fix"),
        path("round/readings/<int:pk>/correct/", correction_page, name="reading-correct"),
        path("round/tomorrow/", schedule_page, name="schedule"),
        path("round/order-changes/", order_news_page, name="order-news"),
        path("round/orders/delivered/", ordered_delivered_page, name="ordered-delivered"),
        path("water/parcels/<int:pk>/transfer/", handover_page, name="parcel-transfer"),
        path("water/ledger/", ledger_page, name="ledger"),
        path("water/ledger/close/", close_year, name="ledger-close"),
        path("water/ledger/statements/<int:pk>/", statements_page, name="statements-result"),
        path(
            "water/ledger/statements/<int:pk>/pdf/",
            pdf_page(StatementsJob()),
            name="statements-pdf",
        ),
        path("mine/<int:pk>/statement/", statement_pdf, name="account-statement"),
        path("mine/<int:pk>/orders/", own_orders_page, name="own-orders"),
        path("planning/weather/<int:pk>/", weather_page, name="weatherstation-detail"),
        path("settings/imports/files/", drop_page, name="drop"),
        path("settings/imports/files/<int:pk>/", review_page, name="drop-review"),
        path("reports/state/", state_report_page, name="state-report"),
    ],
    viewsets={"readings": ReadingsApi, "jobs/statements": job_api(StatementsJob(), prints=True)},
    api=[
        path("round/", TodaysRound.as_view(), name="round"),
        path("round/entries/", Entries.as_view(), name="round-entries"),
        path("round/stored/", StoredEntries.as_view(), name="round-stored"),
        path("round/language/", OwnLanguage.as_view(), name="round-language"),
        path("schedule/", DaySchedule.as_view(), name="schedule"),
        path("ledger/", Ledgers.as_view(), name="ledger"),
    ],
)
