from django.urls import path

from analysis.scheduling.worth_job import WorthJob
from analysis.scheduling.worth_pages import worth_page, worth_result
from districts.jobs.api import job_api
from districts.routing import Routing

routing = Routing(
    pages=[
        path("pumps/when/worth/", worth_page, name="schedule-worth"),
        path("pumps/when/worth/<int:pk>/", worth_result, name="schedule-worth-result"),
    ],
    viewsets={"jobs/schedule-worth": job_api(WorthJob())},
)
