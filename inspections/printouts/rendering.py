import logging
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone, translation

from inspections.acts.rendering import render_pdf
from inspections.database.jobs import claim
from inspections.printouts.book import book_context
from inspections.printouts.models import Printout
from inspections.register.access import Access, access_of

logger = logging.getLogger(__name__)
# By kind of printout: the context of its template. Other apps add theirs in their `ready`.
PRINTOUT_CONTEXTS: dict[str, Callable[[Mapping[str, Any], Access], dict[str, Any]]] = {
    "book": book_context
}
KEPT = timedelta(days=7)
LONGEST = timedelta(minutes=15)  # after this, the worker that claimed it is taken for dead
ATTEMPTS = 2  # so that one which kills its worker does not do so for ever


def printout_html(printout: Printout, now: datetime) -> str:
    access = access_of(printout.person, now)
    with translation.override(printout.language), timezone.override(access.metro.time_zone):
        context = PRINTOUT_CONTEXTS[printout.kind](printout.terms, access)
        context |= {"printout": printout, "metro": access.metro, "now": now}
        return render_to_string(f"printouts/{printout.kind}.html", context)


def render_next(*, now: datetime) -> None:
    # Looked for first, since on SQLite even an empty deletion waits for the one writer.
    if old := Printout.objects.filter(requested_at__lt=now - KEPT):
        old.delete()
    waiting = Printout.objects.filter(state=Printout.State.WAITING, next_attempt_at__lte=now)
    if (printout := waiting.order_by("id").first()) is None:
        return
    if not claim(printout, until=now + LONGEST, counted_in="attempts"):
        return
    row = Printout.objects.filter(id=printout.id)
    if printout.attempts >= ATTEMPTS:
        row.update(state=Printout.State.FAILED)
        return
    try:
        row.update(pdf=render_pdf(printout_html(printout, now)), state=Printout.State.READY)
    except Exception:  # the person is told, and can ask again
        logger.exception("Printout %s was not rendered", printout.uuid)
        row.update(state=Printout.State.FAILED)
