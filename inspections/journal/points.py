"""A sheet of points along a track is many entries, and one row in a list."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import Count, Exists, F, Max, Min, OuterRef, Q

from inspections.journal.models import Entry
from inspections.journal.models.entries import ANNULMENT, INSPECTION, EntryQuerySet
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import worst

MOST_POINTS = 1000


def is_point(entry: Entry) -> bool:
    return (
        entry.kind == INSPECTION and entry.rulebook.procedures[entry.procedure].spec.point_by_point
    )


def one_to_a_sheet(rows: EntryQuerySet, rulebook: Rulebook) -> EntryQuerySet:
    """The first point stands for its sheet, and its annulment for that of the whole sheet."""
    keys = [key for key, each in rulebook.procedures.items() if each.spec.point_by_point]
    further = Q(kind=INSPECTION, procedure__in=keys, corrects=None) & ~Q(uuid=F("sheet"))
    annulled = Entry.objects.filter(id=OuterRef("corrects"), procedure__in=keys)
    with_first = Entry.objects.filter(kind=ANNULMENT, corrects__uuid=OuterRef("sheet"))
    annulled_too = (
        Q(kind=ANNULMENT) & Exists(annulled.exclude(uuid=F("sheet"))) & Exists(with_first)
    )
    return rows.exclude(further).exclude(annulled_too)


@dataclass(frozen=True)
class SheetOfPoints:
    """Of the points that still stand; or of all, if none does."""

    count: int
    place: str
    gravest: Entry  # one with the worst verdict, loaded with its state
    awaiting: Entry | None


def sheets_of(entries: Iterable[Entry]) -> dict[UUID, SheetOfPoints]:
    """By the id of each of these entries that opens a sheet of several points."""
    firsts = [each.uuid for each in entries if each.uuid == each.sheet and is_point(each)]
    if not firsts:
        return {}
    points = Entry.objects.filter(sheet__in=firsts, kind=INSPECTION)
    every = points.filter(corrects=None).values("sheet")
    every = every.annotate(count=Count("id"), first=Min("id"), last=Max("id"))
    ends: dict[UUID, Any] = {row["sheet"]: row for row in every.filter(count__gt=1)}
    by_verdict = defaultdict[UUID, dict[str, int]](dict)
    for sheet, verdict, last in (
        points.believed().values_list("sheet", "verdict").annotate(Max("id"))
    ):
        by_verdict[sheet][verdict] = last
    pending = dict(points.filter(pending__isnull=False).values_list("sheet").annotate(Max("id")))
    gravest = {sheet: own[worst(list(own))] for sheet, own in by_verdict.items()}
    wanted = {*gravest.values(), *pending.values()}
    wanted |= {row[end] for row in ends.values() for end in ("first", "last")}
    loaded = Entry.objects.with_state().in_bulk(wanted)
    return {
        sheet: SheetOfPoints(
            row["count"],
            f"{loaded[row['first']].place} – {loaded[row['last']].place}",
            loaded[gravest.get(sheet, row["last"])],
            loaded.get(pending.get(sheet)),
        )
        for sheet, row in ends.items()
    }
