from datetime import timedelta

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from inspections.acts.models import Owed
from inspections.deadlines.models import Attempt, Heartbeat, Message

STALE_AFTER = timedelta(minutes=5)
BEHIND_AFTER = timedelta(minutes=15)


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """Only a dead database is an error: without the worker, crews still record and sign."""
    now = timezone.now()
    try:
        beating = Heartbeat.objects.filter(at__gte=now - STALE_AFTER).exists()
        unsent = Message.objects.exclude(next_attempt_at=None)
        # One full mailbox is no outage.
        stuck = unsent.exclude(attempts__outcome=Attempt.Outcome.DEFERRED)
        is_growing = stuck.filter(created_at__lt=now - BEHIND_AFTER).exists()
        is_behind = Owed.objects.filter(act__issued_at__lt=now - BEHIND_AFTER).exists()
        waiting = unsent.count()
    except (DatabaseError, InterfaceError):
        unknown = dict.fromkeys(("beat", "outbox", "acts"), "unknown")
        return JsonResponse({"status": "down", "database": "down", **unknown}, status=503)
    parts = {
        "database": "ok",
        "beat": "ok" if beating else "stale",
        "outbox": "growing" if is_growing else "ok",
        "acts": "behind" if is_behind else "ok",
    }
    status = "ok" if set(parts.values()) == {"ok"} else "degraded"
    return JsonResponse({"status": status, **parts, "mail_waiting": waiting})
