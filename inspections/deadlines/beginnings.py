"""When each asset's own records began. Work done since must be recorded with its signers."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from django.db.models import Min, QuerySet

from inspections.database.queries import prepared
from inspections.deadlines.models import Completion, Run
from inspections.journal.models import Entry


def _firsts(rows: QuerySet[Any], assets: list[int], moment: str) -> QuerySet[Any, Any]:
    return rows.filter(asset__among=assets).order_by().values_list("asset").annotate(Min(moment))


@prepared
def _first_runs(assets: list[int]) -> QuerySet[Any, Any]:
    return _firsts(Run.objects.all(), assets, "ended_at")


@prepared
def _first_inspections(assets: list[int]) -> QuerySet[Any, Any]:
    return _firsts(Entry.objects.measurements().filter(refers_to=None), assets, "performed_at")


@prepared
def _first_credits(assets: list[int], entries: list[int]) -> QuerySet[Any, Any]:
    return _firsts(Completion.objects.exclude(entry__among=entries), assets, "entry__recorded_at")


def records_began(assets: Collection[int], *, but: Collection[Entry] = ()) -> dict[int, datetime]:
    """By asset: its first run or inspection here, or when its history was first entered."""
    ids, began = list(assets), dict[int, datetime]()
    for asset, first in (
        *_first_runs(assets=ids),
        *_first_inspections(assets=ids),
        *_first_credits(assets=ids, entries=[entry.id for entry in but]),
    ):
        began[asset] = min(first, began.get(asset, first))
    return began
