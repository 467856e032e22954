from django.urls import path

from analysis.scheduling.job import PumpScheduleJob
from analysis.scheduling.pages import latest_page, new_page, plan_again, schedule_page, sheet_page
from districts.jobs.api import job_api
from districts.jobs.pages import pdf_page
from districts.routing import Routing

routing = Routing(
    pages=[
        path("pumps/when/", latest_page, name="pump-schedule"),
        path("pumps/when/new/", new_page, name="pump-schedule-new"),
        path("pumps/when/sheet/", sheet_page, name="pump-schedule-sheet"),
        path("pumps/when/<int:pk>/", schedule_page, name="pump-schedule-result"),
        path("pumps/when/<int:pk>/again/", plan_again, name="pump-schedule-again"),
        path("pumps/when/<int:pk>/pdf/", pdf_page(PumpScheduleJob()), name="pump-schedule-pdf"),
    ],
    viewsets={"jobs/pump-schedule": job_api(PumpScheduleJob(), prints=True)},
)
