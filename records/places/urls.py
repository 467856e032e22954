from django.urls import path

from districts.routing import Routing
from records.places.imagery_page import imagery_page
from records.places.import_pages import import_page, preview_page, remove_background
from records.places.point_page import point_page

routing = Routing(
    pages=[
        path("map/files/", import_page, name="map-file"),
        path("map/files/<int:pk>/", preview_page, name="mapfile-preview"),
        path("map/files/<int:pk>/remove/", remove_background, name="mapfile-remove"),
        path("map/point/", point_page, name="map-point"),
        path("map/imagery/", imagery_page, name="map-imagery"),
    ]
)
