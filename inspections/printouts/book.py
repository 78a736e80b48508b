"""A journal for a period, with its corrections marked and the head of its chain."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from itertools import groupby
from typing import Any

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

MOST_ENTRIES = 5000  # the renderer holds the whole book in memory


def recorded_in(entries: EntryQuerySet, terms: Mapping[str, Any], access: Access) -> EntryQuerySet:
    since, until = (date.fromisoformat(terms[key]) for key in ("since", "until"))
    calendar = access.metro.calendar
    return entries.filter(
        recorded_at__gte=calendar.end_of(since - timedelta(days=1)),
        recorded_at__lt=calendar.end_of(until),
    )


def in_book(terms: Mapping[str, Any]) -> EntryQuerySet:
    return Entry.objects.filter(journal__unit=terms["unit"], journal__book=terms["book"])


def book_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    context = book_of_entries(in_scope(in_book(terms), access), terms, access)
    everyones = recorded_in(in_book(terms), terms, access)
    left_out = everyones.exclude(id__in=in_scope(everyones, access)).count()
    return context | {"place": Unit.objects.get(id=terms["unit"]), "left_out": left_out}


def book_of_entries(
    rows: EntryQuerySet, terms: Mapping[str, Any], access: Access
) -> dict[str, Any]:
    """The heads are read first, so that each covers all that is printed of its journal."""
    entries = recorded_in(rows, terms, access)
    journals = Journal.objects.filter(id__in=entries.values("journal")).select_related("unit")
    heads, books = list(journals.order_by("id")), access.rulebook.contents.books
    covered = Q(pk__in=[])
    for journal in heads:
        covered |= Q(journal=journal, number__lte=journal.last_number)
    entries = entries.filter(covered)
    corrections = Entry.objects.filter(corrects__in=entries).exclude(
        signatures__meaning=Signature.Meaning.REJECTED
    )
    replaced_by = {each.corrects_id: each for each in corrections.select_related("journal__unit")}
    loaded = entries.with_state().select_related("corrects__journal__unit").order_by("id")
    marks = {journal.id: f"{n}/" if len(heads) > 1 else "" for n, journal in enumerate(heads, 1)}
    printed = _rows(loaded.iterator(500), replaced_by, marks)
    return entries.aggregate(first=Min("number"), last=Max("number")) | {
        "journals": [(journal, books.get(journal.book, journal.book)) for journal in heads],
        "since": date.fromisoformat(terms["since"]),
        "until": date.fromisoformat(terms["until"]),
        "columns": lay_out(printed),
        "rows": printed,
    }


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
