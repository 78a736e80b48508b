"""Make the prints that are waiting. A long book is made over many sweeps, by any worker."""

import logging
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation

from inspections.acts.pdf.joining import JoinedPdf
from inspections.acts.pdf.layout import lay_out_part, lay_out_whole, parts_of
from inspections.database.jobs import DATABASE_TROUBLE, claim, put_off
from inspections.printouts.book import Book, Bookmark, begin_book, next_batch, unit_book
from inspections.printouts.models import Printout, PrintoutPart
from inspections.register.access import Access, access_of

logger = logging.getLogger(__name__)
# By kind of printout: the context of its template, or else the entries that it prints a batch at a
# time. Other apps add theirs in their `ready`.
PRINTOUT_CONTEXTS: dict[str, Callable[[Mapping[str, Any], Access], dict[str, Any]]] = {}
PRINTED_BOOKS: dict[str, Callable[[Mapping[str, Any], Access], Book]] = {"book": unit_book}
KEPT = timedelta(days=7)
LONGEST = timedelta(minutes=15)  # with no part made in this time, its worker is taken for dead
ATTEMPTS = 2  # at one batch, so that one which kills its worker does not do so for ever
State = Printout.State


class ClaimLost(Exception):
    """This worker was taken for dead, and another has the print now."""


def printout_html(printout: Printout, now: datetime) -> str:
    """Of a book, only the batch that comes next. Its `bookmark` is moved on, but not saved."""
    access, kind, terms = access_of(printout.person, now), printout.kind, printout.terms
    with translation.override(printout.language), timezone.override(access.metro.time_zone):
        if kind in PRINTED_BOOKS:
            book, kept = PRINTED_BOOKS[kind](terms, access), printout.bookmark
            bookmark = Bookmark(**kept) if kept else begin_book(book, terms, access)
            context = next_batch(book, bookmark, terms, access)
            printout.bookmark = asdict(bookmark)
        else:
            context = PRINTOUT_CONTEXTS[kind](terms, access)
        context |= {"printout": printout, "metro": access.metro, "now": now}
        return render_to_string(f"printouts/{kind}.html", context)


def render_next(*, now: datetime) -> None:
    """One print, or one batch of a book, which then goes to the back of the queue."""
    # Looked for first, since on SQLite even an empty deletion waits for the one writer.
    if old := Printout.objects.filter(requested_at__lt=now - KEPT).only("id"):
        old.delete()
    waiting = Printout.objects.filter(state=State.WAITING, next_attempt_at__lte=now)
    if (printout := waiting.order_by("next_attempt_at", "id").first()) is None:
        return
    if not claim(printout, until=now + LONGEST, counted_in="attempts"):
        return
    printer = _Printer(printout, now)
    try:
        if printout.attempts >= ATTEMPTS:
            printer.give_up()
        else:
            printer.print()
    except ClaimLost:
        logger.warning("Printout %s was taken over by another worker", printout.uuid)
    except DATABASE_TROUBLE as trouble:  # what is made so far is kept
        put_off(printout, trouble, now=now, counted_in="attempts")
    except Exception:  # the person is told, and can ask again
        logger.exception("Printout %s was not rendered", printout.uuid)
        with suppress(ClaimLost):
            printer.give_up()


class _Printer:
    """Works on a print that it has claimed, and writes only while the claim is still its own."""

    def __init__(self, printout: Printout, now: datetime) -> None:
        self.printout, self.now = printout, now
        self.started, self.claimed_until = time.monotonic(), now + LONGEST

    def print(self) -> None:
        printout = self.printout
        joined = JoinedPdf(**printout.joined or {})
        percent_before = _percent(printout.bookmark) if printout.bookmark else 0
        parts = parts_of(printout_html(printout, self.now))
        percent_after = _percent(printout.bookmark) if printout.bookmark else 100
        is_last = not printout.bookmark or printout.bookmark["is_finished"]
        if is_last and len(parts) == 1 and not joined.length:
            self._save(pdf=lay_out_whole(*parts), state=State.READY, percent=100)
            return
        with transaction.atomic():
            self._save()
            printout.parts.filter(start__gte=joined.length).delete()  # left by a worker that died
        for number, html in enumerate(parts, 1):
            pdf = lay_out_part(html, after=joined.pages, is_last=is_last and number == len(parts))
            start, piece = joined.length, joined.add(pdf)
            gained = (percent_after - percent_before) * number / len(parts)
            with transaction.atomic():
                self._save(percent=min(99, int(percent_before + gained)))
                PrintoutPart.objects.create(printout=printout, start=start, **asdict(piece))
        if is_last:
            self._finish(joined)
        else:
            progress = {"bookmark": printout.bookmark, "joined": asdict(joined), "attempts": 0}
            self._save(due_in=timedelta(0), **progress)

    def _finish(self, joined: JoinedPdf) -> None:
        parts = self.printout.parts
        ending = joined.ending(map(bytes, parts.order_by("start").values_list("index", flat=True)))
        with transaction.atomic():
            self._save(state=State.READY, percent=100, bookmark=None, joined=None)
            parts.create(start=joined.length, content=ending)

    def give_up(self) -> None:
        with transaction.atomic():
            self._save(state=State.FAILED)
            self.printout.parts.all().delete()

    def _save(self, due_in: timedelta = LONGEST, **changes: Any) -> None:
        """Renews the claim too."""
        until = self.now + timedelta(seconds=time.monotonic() - self.started) + due_in
        own = Printout.objects.filter(id=self.printout.id, next_attempt_at=self.claimed_until)
        if not own.update(next_attempt_at=until, **changes):
            raise ClaimLost
        self.claimed_until = until


def _percent(bookmark: Mapping[str, int]) -> float:
    return 100 * bookmark["printed"] / max(1, bookmark["total"])
