from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.utils import timezone
from django.views.decorators.http import require_POST

from core.web.paging import page_of
from districts.access import OFFICE, RECORDS, DistrictRequest, allow
from districts.writer import writing
from records.models import Alert

MOST_ON_OVERVIEW = 3


@allow(RECORDS)
def alerts_page(request: DistrictRequest) -> HttpResponse:
    alerts = Alert.objects.of(request.district)
    standing = alerts.filter(dismissed_at=None)
    shows_dismissed = "dismissed" in request.GET
    shown = alerts.exclude(dismissed_at=None) if shows_dismissed else standing
    context = {
        "page": page_of(shown.select_related("dismissed_by"), request),
        "standing_count": standing.count(),
        "shows_dismissed": shows_dismissed,
    }
    return TemplateResponse(request, "analysis/logged/alerts.html", context)


@allow(RECORDS)
def top_alerts(request: DistrictRequest) -> HttpResponse:
    """The part of the overview that lists them."""
    standing = Alert.objects.of(request.district).filter(dismissed_at=None)
    alerts = list(standing[: MOST_ON_OVERVIEW + 1])
    context = {"alerts": alerts[:MOST_ON_OVERVIEW], "has_more": len(alerts) > MOST_ON_OVERVIEW}
    return TemplateResponse(request, "analysis/logged/top_alerts.html", context)


@allow(OFFICE)
@require_POST
def dismiss_alert(request: DistrictRequest, pk: int) -> HttpResponse:
    alert = get_object_or_404(Alert.objects.of(request.district), pk=pk)
    with writing(request.district):
        standing = Alert.objects.filter(pk=alert.pk, dismissed_at=None)
        standing.update(dismissed_at=timezone.now(), dismissed_by=request.user)
    return redirect(request.district.url("overview" if "overview" in request.POST else "alerts"))
