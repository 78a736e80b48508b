"""A journal for a period, with its corrections marked and the head of its chain."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Max, Min, Q
from django.utils.translation import gettext as _

from inspections.journal.cautions import caution_lines, cautions_of, verdict_shown
from inspections.journal.labels import (
    book_of,
    describe_signature,
    facts_of,
    result_rows,
    state_text,
    subject_of,
    title_of,
)
from inspections.journal.models import Entry, Journal, Signature
from inspections.journal.models.entries import ANNULMENT, EntryQuerySet
from inspections.printouts.book_columns import cells_of, lay_out
from inspections.register.access import Access, in_scope
from inspections.register.labels import parent_label
from inspections.register.models import Unit
from inspections.rules.schema import Verdict

BATCH = 500  # entries that are read and printed at a time


class Book(NamedTuple):
    place: object
    entries: EntryQuerySet  # of any period, in the reader's scope
    everyones: EntryQuerySet | None = None  # if the book is to say how many it leaves out


@dataclass
class Bookmark:
    """What a book held when it was begun, and how far it is printed. Kept as JSON."""

    heads: list[tuple[int, int, str]]  # of each journal: its id, last number and hash
    total: int = 0
    printed: int = 0
    last_id: int = 0
    is_wide: bool = False
    is_finished: bool = False


def recorded_in(entries: EntryQuerySet, terms: Mapping[str, Any], access: Access) -> EntryQuerySet:
    since, until = (date.fromisoformat(terms[key]) for key in ("since", "until"))
    calendar = access.metro.calendar
    return entries.filter(
        recorded_at__gte=calendar.end_of(since - timedelta(days=1)),
        recorded_at__lt=calendar.end_of(until),
    )


def in_book(terms: Mapping[str, Any]) -> EntryQuerySet:
    return Entry.objects.filter(journal__unit=terms["unit"], journal__book=terms["book"])


def unit_book(terms: Mapping[str, Any], access: Access) -> Book:
    everyones = in_book(terms)
    return Book(Unit.objects.get(id=terms["unit"]), in_scope(everyones, access), everyones)


def begin_book(book: Book, terms: Mapping[str, Any], access: Access) -> Bookmark:
    """The heads are read first, so that each covers all that is printed of its journal."""
    entries = recorded_in(book.entries, terms, access)
    journals = Journal.objects.filter(id__in=entries.values("journal")).order_by("id")
    bookmark = Bookmark(list(journals.values_list("id", "last_number", "head")))
    bookmark.total = _covered(entries, bookmark).count()
    return bookmark


def _covered(entries: EntryQuerySet, bookmark: Bookmark) -> EntryQuerySet:
    covered = Q(pk__in=[])
    for journal, last_number, _head in bookmark.heads:
        covered |= Q(journal=journal, number__lte=last_number)
    return entries.filter(covered)


def next_batch(
    book: Book, bookmark: Bookmark, terms: Mapping[str, Any], access: Access
) -> dict[str, Any]:
    """The template's context for the entries that come next. Moves the bookmark past them."""
    entries = _covered(recorded_in(book.entries, terms, access), bookmark)
    context = {"is_continued": True} if bookmark.last_id else _opening(book, entries, terms, access)
    coming = entries.filter(id__gt=bookmark.last_id).order_by("id").values_list("id", flat=True)
    ids = list(coming[: BATCH + 1])
    bookmark.is_finished, ids = len(ids) <= BATCH, ids[:BATCH]
    bookmark.printed += len(ids)
    bookmark.last_id = max(ids, default=bookmark.last_id)

    corrections = Entry.objects.filter(corrects__in=ids).exclude(
        signatures__meaning=Signature.Meaning.REJECTED
    )
    replaced_by = {each.corrects_id: each for each in corrections.select_related("journal__unit")}
    loaded = Entry.objects.with_state().filter(id__in=ids).select_related("corrects__journal__unit")
    heads = bookmark.heads
    marks = {id_: f"{n}/" if len(heads) > 1 else "" for n, (id_, *_rest) in enumerate(heads, 1)}
    rows = _rows(loaded.order_by("id"), replaced_by, marks)
    columns = lay_out(rows)
    bookmark.is_wide |= bool(columns)
    return context | {
        "journals": _journals(bookmark, access),
        "columns": columns,
        "rows": rows,
        "is_wide": bookmark.is_wide,
        "is_last": bookmark.is_finished,
        "printed": bookmark.printed,
        "total": bookmark.total,
    }


def _opening(
    book: Book, entries: EntryQuerySet, terms: Mapping[str, Any], access: Access
) -> dict[str, Any]:
    left_out = 0
    if book.everyones is not None:
        everyones = recorded_in(book.everyones, terms, access)
        left_out = everyones.exclude(id__in=in_scope(everyones, access)).count()
    return entries.aggregate(first=Min("number"), last=Max("number")) | {
        "place": book.place,
        "since": date.fromisoformat(terms["since"]),
        "until": date.fromisoformat(terms["until"]),
        "left_out": left_out,
    }


def _journals(bookmark: Bookmark, access: Access) -> list[tuple[Journal, object, int, str]]:
    found = Journal.objects.select_related("unit").in_bulk([head[0] for head in bookmark.heads])
    books = access.rulebook.contents.books
    return [
        (found[id_], books.get(found[id_].book, found[id_].book), last_number, head)
        for id_, last_number, head in bookmark.heads
    ]


def _rows(
    entries: Iterable[Entry], replaced_by: Mapping[int | None, Entry], marks: Mapping[int, str]
) -> list[dict[str, Any]]:
    """Entries of one sheet that read the same, such as ТО-1 on a whole train, share a row."""
    rows = []
    for (_sheet, row), group in groupby(entries, lambda e: (e.sheet, _row(e, replaced_by))):
        first, *others = group
        numbers, subject = f"{marks[first.journal_id]}{first.number}", subject_of(first)
        if others and "position" in (was := first.asset_was):
            parts = ", ".join(entry.asset_was["number"] for entry in (first, *others))
            subject = f"{parent_label(first.rulebook, was)}: {parts}"
        elif others:
            subject = "; ".join(map(subject_of, (first, *others)))
        if others:
            numbers += f"–{others[-1].number}"
        rows.append(row | {"numbers": numbers, "subject": subject})
    return rows


def _row(entry: Entry, replaced_by: Mapping[int | None, Entry]) -> dict[str, Any]:
    successor = replaced_by.get(entry.id)
    settled = entry.state in (Entry.State.SIGNED, Entry.State.RECORDED)
    is_rejected, defects = entry.state == Entry.State.REJECTED, entry.typed_details.defects
    # A release's verdict only sums up its open defects, and a rejected pass is no pass.
    has_verdict = (
        entry.verdict
        and (entry.procedure or not defects)
        and not (is_rejected and entry.verdict == Verdict.FIT)
    )
    open_defects = [(_("Open defects"), ", ".join(f"№ {n}" for n in defects))] if defects else []
    return {
        "performed": entry.performed_at,
        "title": title_of(entry),
        "author": entry.author_name,
        "verdict": verdict_shown(entry)[1] if has_verdict else "",
        "cells": cells_of(entry),
        "results": result_rows(entry, joins_sides=False),
        "facts": facts_of(entry) + open_defects,
        "cautions": caution_lines(cautions_of(entry), entry.rulebook, entry.asset_was),
        "flags": [Entry.Flag(flag).label for flag in entry.flags],
        "state": "" if settled or is_rejected or successor else state_text(entry),
        "is_rejected": is_rejected,
        "replaces": _replaces(entry, entry.corrects) if entry.corrects else "",
        "replaced_by": _replaced(entry, successor) if successor else "",
        "signatures": [describe_signature(entry, each) for each in entry.signatures.all()],
    }


def _cited(other: Entry, *, by: Entry) -> str:
    """Its number; with its book if that is another, and its unit if that is another too."""
    if other.journal_id == by.journal_id:
        return f"№ {other.number}"
    unit = f"{other.journal.unit}, " if other.journal.unit_id != by.journal.unit_id else ""
    return f"№ {other.number} ({unit}{book_of(other)})"


def _replaces(entry: Entry, old: Entry) -> str:
    text = _("annuls %(entry)s") if entry.kind == ANNULMENT else _("replaces %(entry)s")
    return text % {"entry": _cited(old, by=entry)}


def _replaced(entry: Entry, new: Entry) -> str:
    text = _("annulled by %(entry)s") if new.kind == ANNULMENT else _("replaced by %(entry)s")
    return text % {"entry": _cited(new, by=entry)}
