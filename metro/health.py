from datetime import timedelta

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from inspections.deadlines.models import Heartbeat

STALE_AFTER = timedelta(minutes=5)


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """Only a dead database is an error: without the worker, crews still record and sign."""
    try:
        beating = Heartbeat.objects.filter(at__gte=timezone.now() - STALE_AFTER).exists()
    except DatabaseError:
        return JsonResponse({"status": "down", "database": "down", "beat": "unknown"}, status=503)
    status, beat = ("ok", "ok") if beating else ("degraded", "stale")
    return JsonResponse({"status": status, "database": "ok", "beat": beat})
