from datetime import datetime, timedelta

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from inspections.acts.models import Owed
from inspections.acts.rendering import WHEN_ASKED_FOR
from inspections.imports.models import Import
from inspections.mail.models import Attempt, Message
from inspections.notifications.models import Heartbeat
from inspections.printouts.models import Printout
from track.models import Recording

STALE_AFTER = timedelta(minutes=5)
BEHIND_AFTER = timedelta(minutes=15)
IN_A_ROW = 3
Outcome = Attempt.Outcome


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """Only a dead database is an error: without the worker, crews still record and sign."""
    now = timezone.now()
    try:
        beating = Heartbeat.objects.filter(at__gte=now - STALE_AFTER).exists()
        owed = Owed.objects.exclude(next_attempt_at=WHEN_ASKED_FOR)
        acts = owed.filter(act__issued_at__lt=now - BEHIND_AFTER)
        parts = {
            "database": "ok",
            "beat": "ok" if beating else "stale",
            "outbox": _outbox(now),
            "acts": "behind" if acts.exists() else "ok",
            "imports": "behind" if _files_wait(now - BEHIND_AFTER) else "ok",
        }
        waiting = Message.objects.exclude(next_attempt_at=None).count()
    except (DatabaseError, InterfaceError):
        unknown = dict.fromkeys(("beat", "outbox", "acts", "imports"), "unknown")
        return JsonResponse({"status": "down", "database": "down", **unknown}, status=503)
    status = "ok" if set(parts.values()) == {"ok"} else "degraded"
    return JsonResponse({"status": status, **parts, "mail_waiting": waiting})


def _outbox(now: datetime) -> str:
    """One full or closed mailbox is no outage, but several in a row point at the mail server."""
    last = Attempt.objects.order_by("-id").values_list("outcome", "message__person")[:IN_A_ROW]
    turned_down = {who for how, who in last if how in (Outcome.REFUSED, Outcome.DEFERRED)}
    if len(turned_down) == IN_A_ROW:
        return "refused"
    unsent = Message.objects.exclude(next_attempt_at=None).filter(created_at__lt=now - BEHIND_AFTER)
    return "growing" if unsent.exclude(attempts__outcome=Outcome.DEFERRED).exists() else "ok"


def _files_wait(since: datetime) -> bool:
    unread = Import.objects.filter(state=Import.State.READING, uploaded_at__lt=since)
    return unread.exists() or any(
        model.objects.filter(state=model.State.WAITING, next_attempt_at__lt=since).exists()
        for model in (Recording, Printout)
    )
