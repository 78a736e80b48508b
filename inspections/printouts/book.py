"""A journal for a period, with its corrections marked and the head of its chain."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from itertools import groupby
from typing import Any

from django.db.models import Max, Min
from django.utils.translation import gettext as _

from inspections.journal.describing import (
    describe_signature,
    facts_of,
    result_rows,
    subject_of,
    title_of,
)
from inspections.journal.models import Entry, Journal, Signature
from inspections.journal.models.entries import EntryQuerySet
from inspections.journal.pages.columns import state_text
from inspections.register.access import Access, in_scope
from inspections.register.labels import kind_label
from inspections.rules.schema import Verdict
from inspections.rules.wording import verdict_label

MOST_ENTRIES = 5000  # the renderer holds the whole book in memory


def entries_of(terms: Mapping[str, Any], access: Access) -> EntryQuerySet:
    return in_scope(_recorded(terms, access), access)


def _recorded(terms: Mapping[str, Any], access: Access) -> EntryQuerySet:
    since, until = (date.fromisoformat(terms[key]) for key in ("since", "until"))
    calendar = access.metro.calendar
    return Entry.objects.filter(
        journal__unit=terms["unit"],
        journal__book=terms["book"],
        recorded_at__gte=calendar.end_of(since - timedelta(days=1)),
        recorded_at__lt=calendar.end_of(until),
    )


def book_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    journal = Journal.objects.select_related("unit").get(unit=terms["unit"], book=terms["book"])
    entries = entries_of(terms, access).filter(number__lte=journal.last_number)
    span = entries.aggregate(first=Min("number"), last=Max("number"))
    corrections = Entry.objects.filter(corrects__in=entries).exclude(
        signatures__meaning=Signature.Meaning.REJECTED
    )
    replaced_by = dict(corrections.values_list("corrects", "number"))
    loaded = entries.with_state().select_related("corrects").order_by("number")
    rows = _rows(loaded.iterator(500), replaced_by)
    printed = sum(row["count"] for row in rows)
    return span | {
        "journal": journal,
        "place": journal.unit,
        "since": date.fromisoformat(terms["since"]),
        "until": date.fromisoformat(terms["until"]),
        "rows": rows,
        "left_out": _recorded(terms, access).filter(number__lte=journal.last_number).count()
        - printed,
    }


def _rows(entries: Iterable[Entry], replaced_by: Mapping[int, int]) -> list[dict[str, Any]]:
    """Entries of one sheet that read the same, such as ТО-1 on a whole train, share a row."""
    rows = []
    for (_sheet, row), group in groupby(entries, lambda e: (e.sheet, _row(e, replaced_by))):
        first, *others = group
        numbers, subject = str(first.number), subject_of(first)
        if others and "position" in (was := first.asset_was):
            parts = ", ".join(entry.asset_was["number"] for entry in (first, *others))
            parent = f"{kind_label(first.rulebook, was['parent_kind'])} {was['parent_number']}"
            subject = f"{parent}: {parts}"
        elif others:
            subject = "; ".join(map(subject_of, (first, *others)))
        if others:
            numbers += f"–{others[-1].number}"
        rows.append(row | {"numbers": numbers, "subject": subject, "count": 1 + len(others)})
    return rows


def _row(entry: Entry, replaced_by: Mapping[int, int]) -> dict[str, Any]:
    settled = entry.state in (Entry.State.SIGNED, Entry.State.RECORDED)
    is_rejected, defects = entry.state == Entry.State.REJECTED, entry.details.get("defects")
    # A release's verdict only sums up its open defects, and a rejected pass is no pass.
    has_verdict = (
        entry.verdict and not defects and not (is_rejected and entry.verdict == Verdict.FIT)
    )
    open_defects = [(_("Open defects"), ", ".join(f"№ {n}" for n in defects))] if defects else []
    return {
        "performed": entry.performed_at,
        "title": title_of(entry),
        "author": entry.author_name,
        "verdict": verdict_label(entry.verdict) if has_verdict else "",
        "results": result_rows(entry),
        "facts": facts_of(entry) + open_defects,
        "flags": [Entry.Flag(flag).label for flag in entry.flags],
        "state": "" if settled or is_rejected else state_text(entry),
        "is_rejected": is_rejected,
        "replaces": entry.corrects.number if entry.corrects else None,
        "replaced_by": replaced_by.get(entry.id),
        "signatures": [describe_signature(entry, each) for each in entry.signatures.all()],
    }
