from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.generics import ListAPIView
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.logged.forms import LoggedYearForm
from analysis.logged.performance import Performance, station_performance
from core.documents import to_json
from districts.access import RECORDS
from districts.api.permissions import ApiRequest
from districts.api.schema import schema_of
from pumps.models import Station
from records.api import YEAR, checked
from records.models import Alert


class StationPerformance(APIView):
    """Each pump's figures from the station's log, and what ran against the rules."""

    access = RECORDS

    @extend_schema(parameters=[YEAR], responses=schema_of(Performance))
    def get(self, request: ApiRequest, pk: int, **kwargs: Any) -> Response:
        station = get_object_or_404(Station.objects.of(request.district), pk=pk)
        year = checked(LoggedYearForm(request.query_params, station)).water_year
        performance = year and station_performance(station, year)
        if not performance:
            raise NotFound("This station has no log.")
        return Response(to_json(performance))


class AlertSerializer(serializers.ModelSerializer[Alert]):
    kind = serializers.CharField(help_text=f"One of: {', '.join(Alert.Kind.values)}.")

    class Meta:
        model = Alert
        fields = ["id", "kind", "text", "began_at", "ended_at", "raised_at", "dismissed_at"]


class Alerts(ListAPIView[Alert]):
    """What the logs have shown, the latest first, with those that were dismissed."""

    request: ApiRequest
    access = RECORDS
    queryset = Alert.objects.none()
    serializer_class = AlertSerializer

    def get_queryset(self) -> QuerySet[Alert]:
        return Alert.objects.of(self.request.district)
