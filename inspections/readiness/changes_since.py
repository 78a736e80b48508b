"""Which assets have been written to since an earlier moment, told by the seals."""

from typing import Any

import orjson
from django.db.models import Q, QuerySet

from inspections.database.queries import prepared
from inspections.database.row_changes import sealed_tables
from inspections.journal.models import Event, Journal
from inspections.journal.models.entries import SEALS
from inspections.register.models import Asset

Heads = dict[int, tuple[int, str]]  # by chain of seals: its length and its last hash
MOST_READ = 500


@prepared
def _heads() -> QuerySet[Journal, Any]:
    return Journal.objects.filter(book=SEALS).values_list("id", "last_seq", "head")


def seal_heads() -> Heads:
    return {id_: (seq, head) for id_, seq, head in _heads()}


def assets_changed(before: Heads, now: Heads, *, ignoring: set[str]) -> set[int] | None:
    """None if any asset may be concerned: by a row of another kind, or by a different chain.

    `ignoring` names the tables that the caller does not read.
    """
    grown, behind = Q(), 0
    for id_ in before.keys() | now.keys():
        (old, old_head), (new, new_head) = before.get(id_, (0, "")), now.get(id_, (0, ""))
        if new <= old and new_head != old_head:
            return None
        if new > old:
            grown, behind = grown | Q(journal=id_, seq__range=(old + 1, new)), behind + new - old
    if behind > MOST_READ:
        return None
    changed: set[int] = set()
    events = Event.objects.filter(grown).values_list("journal", "seq", "text") if behind else []
    for journal, seq, text in events:
        seal, (old, old_head) = orjson.loads(text), before.get(journal, (0, ""))
        if seq == old + 1 and seal["previous"] != old_head:
            return None
        for name in seal["body"].keys() - ignoring:
            table = sealed_tables().get(name)
            if table is None or Asset not in (table.model, table.owner.related_model):
                return None
            changed.update(map(int, seal["body"][name]))
    return changed
