from django.urls import path

from analysis.accounts.pages import (
    account_page,
    own_account_page,
    own_accounts_page,
    water_use_page,
)
from analysis.api import AccountStatistics, Overview
from analysis.balance.api import Balances
from analysis.balance.pages import balance_page, grid_page, reaches_page
from analysis.crops.pages import agrimet_page, crop_page
from analysis.crops.registers import Crops
from analysis.energy.api import Audit, EnergyUse
from analysis.energy.audit_pages import audit_page, bill_page
from analysis.energy.reprice import RepriceJob
from analysis.energy.reprice_pages import reprice_form_page, reprice_page
from analysis.energy.use_page import energy_page
from analysis.facts.api import Facts
from analysis.findings.job import FindingsJob
from analysis.findings.pages import findings_page, findings_result, top_findings
from analysis.fleet.api import Fleet, TestResults
from analysis.fleet.pages import fleet_page
from analysis.fleet.tests_pages import calibration_pdf, live_results, test_page, test_pdf
from analysis.links.pages import links_page
from analysis.operating.api import Lifts, RunNow
from analysis.operating.card import RuleCardJob
from analysis.operating.card_pages import card_form_page, card_page
from analysis.operating.lifts_page import lifts_page
from analysis.operating.now_pages import choose_station_page, now_page
from analysis.operating.what_if import WhatIfJob
from analysis.operating.what_if_pages import what_if_form_page, what_if_page
from analysis.overview.pages import overview_page
from analysis.overview.picture_page import picture_page
from analysis.plans.compare_page import compare_page
from analysis.plans.daily import DailyDemandJob
from analysis.plans.daily_page import daily_page
from analysis.plans.job import DemandJob
from analysis.plans.pages import demand_page, plan_file_page, plan_page
from analysis.plans.registers import CropPlans, Plantings
from analysis.pricing.api import Prices
from analysis.pricing.pages import pricing_page
from analysis.reports.job import BoardReportJob
from analysis.reports.pages import report_page, report_xlsx, reports_page
from analysis.season.job import SeasonJob
from analysis.season.pages import add_what_if_page, adopt, season_form_page, season_page
from districts.jobs.api import job_api
from districts.jobs.pages import pdf_page
from districts.routing import Routing

routing = Routing(
    registers=[Crops(), CropPlans(), Plantings()],
    pages=[
        path("overview/", overview_page, name="overview"),
        path("overview/picture/", picture_page, name="picture"),
        path("water/use/", water_use_page, name="water-use"),
        path("water/accounts/<int:pk>/", account_page, name="account-detail"),
        path("mine/", own_accounts_page, name="own-accounts"),
        path("mine/<int:pk>/", own_account_page, name="own-account"),
        path("energy/use/", energy_page, name="energy-use"),
        path("energy/audit/", audit_page, name="audit"),
        path("energy/tariffs/compare/", reprice_form_page, name="reprice"),
        path("energy/tariffs/compare/<int:pk>/", reprice_page, name="reprice-result"),
        path("energy/audit/<int:pk>/", bill_page, name="bill-priced"),
        path("pumps/links/", links_page, name="links"),
        path("pumps/fleet/", fleet_page, name="fleet"),
        path("pumps/tests/<int:pk>/", test_page, name="pumptest-detail"),
        path("pumps/tests/<int:pk>/pdf/", test_pdf, name="pumptest-pdf"),
        path("pumps/tests/<int:pk>/calibration/", calibration_pdf, name="pumptest-calibration"),
        path("pumps/tests/results/", live_results, name="live-results"),
        path("pumps/now/", choose_station_page, name="run-now-stations"),
        path("pumps/now/<int:pk>/", now_page, name="station-now"),
        path("pumps/lifts/", lifts_page, name="lifts"),
        path("pumps/stations/<int:pk>/card/", card_form_page, name="station-card"),
        path("pumps/stations/card/<int:pk>/", card_page, name="rule-card-result"),
        path("pumps/stations/card/<int:pk>/pdf/", pdf_page(RuleCardJob()), name="rule-card-pdf"),
        path("pumps/stations/<int:pk>/what-if/", what_if_form_page, name="station-what-if"),
        path("pumps/stations/what-if/<int:pk>/", what_if_page, name="what-if-result"),
        path("planning/plans/<int:pk>/", plan_page, name="cropplan-detail"),
        path("planning/plans/file/", plan_file_page, name="cropplan-file"),
        path("planning/plans/demand/<int:pk>/", demand_page, name="demand-result"),
        path("planning/plans/daily/<int:pk>/", daily_page, name="daily-demand-result"),
        path("planning/plans/compare/", compare_page, name="cropplan-compare"),
        path("planning/crops/<int:pk>/", crop_page, name="crop-detail"),
        path("planning/crops/agrimet/", agrimet_page, name="crop-agrimet"),
        path("planning/season/", season_form_page, name="season"),
        path("planning/season/<int:pk>/", season_page, name="season-result"),
        path("planning/season/<int:pk>/what-if/", add_what_if_page, name="season-what-if"),
        path("planning/season/<int:pk>/adopt/", adopt, name="season-adopt"),
        path("money/findings/", findings_page, name="findings"),
        path("money/findings/top/", top_findings, name="top-findings"),
        path("money/findings/<int:pk>/", findings_result, name="findings-result"),
        path("money/balance/", balance_page, name="balance"),
        path("money/canals/", reaches_page, name="reaches"),
        path("money/efficiency/", grid_page, name="efficiency-grid"),
        path("money/pricing/", pricing_page, name="pricing"),
        path("reports/board/<int:pk>/xlsx/", report_xlsx, name="board-report-xlsx"),
        path("reports/board/", reports_page, name="reports"),
        path("reports/board/<int:pk>/", report_page, name="board-report-result"),
        path("reports/board/<int:pk>/pdf/", pdf_page(BoardReportJob()), name="board-report-pdf"),
    ],
    viewsets={
        "jobs/rule-card": job_api(RuleCardJob(), prints=True),
        "jobs/reprice": job_api(RepriceJob()),
        "jobs/what-if": job_api(WhatIfJob()),
        "jobs/demand": job_api(DemandJob()),
        "jobs/daily-demand": job_api(DailyDemandJob()),
        "jobs/season": job_api(SeasonJob()),
        "jobs/findings": job_api(FindingsJob()),
        "jobs/board-report": job_api(BoardReportJob(), prints=True),
    },
    api=[
        path("overview/", Overview.as_view(), name="overview"),
        path("energy-use/", EnergyUse.as_view(), name="energy-use"),
        path("audit/", Audit.as_view(), name="audit"),
        path("fleet/", Fleet.as_view(), name="fleet"),
        path("pump-tests/<int:pk>/results/", TestResults.as_view(), name="pump-tests-results"),
        path("balance/", Balances.as_view(), name="balance"),
        path("pricing/", Prices.as_view(), name="pricing"),
        path("facts/", Facts.as_view(), name="facts"),
        path("lifts/", Lifts.as_view(), name="lifts"),
        path("stations/<int:pk>/now/", RunNow.as_view(), name="stations-now"),
        path("water-use/", AccountStatistics.as_view(), name="water-use"),
    ],
)
