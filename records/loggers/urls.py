from django.urls import path

from districts.routing import Routing
from records.loggers.api import LoggedValues
from records.loggers.log_pages import gauge_log_page, station_log_page
from records.loggers.pages import logger_page
from records.loggers.registers import Channels, LoggedBlocks, Loggers

routing = Routing(
    registers=[Loggers(), Channels(), LoggedBlocks()],
    pages=[
        path("pumps/loggers/<int:pk>/", logger_page, name="logger-detail"),
        path("pumps/stations/<int:pk>/log/", station_log_page, name="station-log"),
        path("round/gauges/<int:pk>/log/", gauge_log_page, name="gauge-log"),
    ],
    api=[path("logged-values/", LoggedValues.as_view(), name="logged-values")],
)
