from datetime import datetime, timedelta

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from inspections.acts.models import Owed
from inspections.acts.rendering import WHEN_ASKED_FOR
from inspections.audit.models import Safeguard
from inspections.audit.safeguards import ROUTINES, routine_states
from inspections.audit.storage import storage_state
from inspections.database.limits import without_waiting
from inspections.database.outages import OutageKind, outage_of
from inspections.imports.models import Import
from inspections.mail.models import Attempt, Message
from inspections.notifications.models import Heartbeat
from inspections.notifications.workers import silent_queues
from inspections.printouts.models import Printout
from track.models import Recording

STALE_AFTER = timedelta(minutes=5)
BEHIND_AFTER = timedelta(minutes=15)
IN_A_ROW = 3
BACKGROUND = ("beat", "workers", "outbox", "acts", "imports")
Outcome = Attempt.Outcome


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """An error only if nothing can be recorded: with no workers, crews still record and sign."""
    parts: dict[str, object] = {**states_of_parts(timezone.now())}
    status = "ok" if set(parts.values()) == {"ok"} else "degraded"
    if parts["database"] != "ok":
        return JsonResponse({"status": "down", **parts}, status=503)
    waiting = Message.objects.exclude(next_attempt_at=None).count()
    return JsonResponse({"status": status, **parts, "mail_waiting": waiting})


def states_of_parts(now: datetime) -> dict[str, str]:
    try:
        known = background_work(now) | routine_states(now=now)
        database = "ok" if takes_writes() else "unwritable"
    except (DatabaseError, InterfaceError):
        database, known = "down", dict.fromkeys((*BACKGROUND, *ROUTINES), "unknown")
    return {"database": database, "storage": storage_state(), **known}


def takes_writes() -> bool:
    """By a real write. A lock that someone holds is no fault of the database."""
    probe = Safeguard(name="health", watched_since=timezone.now())
    try:
        with without_waiting():
            Safeguard.objects.bulk_create(
                [probe],
                update_conflicts=True,
                unique_fields=["name"],
                update_fields=["watched_since"],
            )
    except DatabaseError as error:
        if (outage := outage_of(error)) == OutageKind.UNAVAILABLE:
            raise
        return outage == OutageKind.BUSY
    return True


def background_work(now: datetime) -> dict[str, str]:
    beating = Heartbeat.objects.filter(at__gte=now - STALE_AFTER).exists()
    owed = Owed.objects.exclude(next_attempt_at=WHEN_ASKED_FOR)
    acts = owed.filter(act__issued_at__lt=now - BEHIND_AFTER)
    return {
        "beat": "ok" if beating else "stale",
        "workers": "stale" if silent_queues(now) else "ok",
        "outbox": _outbox(now),
        "acts": "behind" if acts.exists() else "ok",
        "imports": "behind" if _files_wait(now - BEHIND_AFTER) else "ok",
    }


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
