from django.urls import path

import analysis.logged.alerts.watching  # noqa: F401  (declares the background check)
from analysis.logged.alerts.pages import alerts_page, dismiss_alert, top_alerts
from analysis.logged.api import Alerts, StationPerformance
from analysis.logged.pages import performance_page
from districts.routing import Routing

routing = Routing(
    pages=[
        path("pumps/stations/<int:pk>/performance/", performance_page, name="station-performance"),
        path("pumps/alerts/", alerts_page, name="alerts"),
        path("pumps/alerts/top/", top_alerts, name="top-alerts"),
        path("pumps/alerts/<int:pk>/dismiss/", dismiss_alert, name="alert-dismiss"),
    ],
    api=[
        path(
            "stations/<int:pk>/performance/",
            StationPerformance.as_view(),
            name="stations-performance",
        ),
        path("alerts/", Alerts.as_view(), name="alerts"),
    ],
)
