from django.urls import path

from analysis.maps.pages import map_page
from districts.routing import Routing

routing = Routing(pages=[path("map/", map_page, name="map")])
