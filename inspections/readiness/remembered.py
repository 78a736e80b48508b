"""For pages: the readiness of quiet assets, kept until a write touches one or its clock runs out.

Only an asset with no blocker, defect or permit is kept. Time changes the state of such an asset
at one of its deadlines or at midnight, and nothing else does but a sealed write.
A signature never reads this: it is used only within a snapshot, where nothing can be written.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Count, Min, Q, QuerySet
from django.db.models.functions import Coalesce

from inspections.database.queries import prepared
from inspections.database.snapshots import is_in_a_snapshot
from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import basis_of
from inspections.defects.models import Finding
from inspections.journal.models import Pending
from inspections.readiness.blockers import Readiness, readiness_of
from inspections.readiness.changes_since import Heads, assets_changed, seal_heads
from inspections.register.models import Asset, Metro

MOST_KEPT = 150  # some 10 MB, for trains
# They matter only to an asset that has a blocker or a defect.
NOT_READ = {Pending._meta.db_table, Finding._meta.db_table}


class Kept(NamedTuple):
    readiness: Readiness
    members: frozenset[int]
    since: datetime
    until: datetime


class Memory:
    # Replaced whole and never changed, since each thread may be at another moment of the database.
    state: tuple[Heads, dict[int, Kept]] = ({}, {})


def readiness_of_wholes(
    wholes: Sequence[Asset], *, metro: Metro, now: datetime, afresh: bool = False
) -> list[Readiness]:
    """As `readiness_of`, for assets that are fitted to nothing. It loads their trees itself."""
    if afresh or not is_in_a_snapshot():
        return _fresh(wholes, metro, now, afresh=afresh)
    heads = seal_heads()
    kept = _still_true(heads, now)
    found = {id_: each.readiness for id_, each in kept.items()}
    if fresh := _fresh([whole for whole in wholes if whole.id not in kept], metro, now):
        found |= {state.asset.id: state for state in fresh}
        kept = dict(list((kept | _worth_keeping(fresh, metro, now)).items())[-MOST_KEPT:])
    Memory.state = heads, kept
    return [found[whole.id] for whole in wholes]


def _fresh(
    wholes: Sequence[Asset], metro: Metro, now: datetime, *, afresh: bool = False
) -> list[Readiness]:
    if not wholes:
        return []
    trees = Asset.objects.trees(wholes)
    return readiness_of([trees[whole.id] for whole in wholes], metro=metro, now=now, afresh=afresh)


@prepared
def _wholes_of(assets: set[int]) -> QuerySet[Asset, Any]:
    return Asset.objects.filter(id__among=assets).order_by().values_list("head", flat=True)


def _still_true(heads: Heads, now: datetime) -> dict[int, Kept]:
    before, kept = Memory.state
    changed = assets_changed(before, heads, ignoring=NOT_READ) if kept else None
    if changed is None:
        return {}
    if changed:  # a part may have been fitted to one that is kept
        changed.update(_wholes_of(assets=changed))
    return {
        id_: each
        for id_, each in kept.items()
        if each.since <= now < each.until and changed.isdisjoint(each.members)
    }


@prepared
def _next_moments(assets: list[int], basis: str, now: datetime) -> QuerySet[Deadline, Any]:
    rows = Deadline.objects.filter(asset__among=assets)
    return rows.values_list(Coalesce("asset__head", "asset")).annotate(
        clear=Min("clear_until", filter=Q(clear_until__gt=now)),
        overdue=Min("overdue_from", filter=Q(overdue_from__gt=now)),
        outdated=Count("id", filter=~Q(basis=basis)),
    )


def _worth_keeping(states: list[Readiness], metro: Metro, now: datetime) -> dict[int, Kept]:
    kinds = metro.rulebook.kinds
    quiet = {
        state.asset.id: (state, parts)
        for state in states
        for parts in [state.asset.with_parts()]
        if not (state.blockers or state.restrictions or state.permit or state.asset.parent_id)
        # A check that is owed before each departure comes back when the turn ends.
        if not any(kinds[part.kind].after_change for part in parts)
    }
    ids = [part.id for _state, parts in quiet.values() for part in parts]
    rows = _next_moments(assets=ids, basis=basis_of(metro), now=now) if ids else []
    midnight, kept = metro.calendar.end_of(metro.calendar.date_of(now)), {}
    for id_, clear, overdue, outdated in rows:
        if not outdated:
            (state, parts), until = quiet[id_], min(filter(None, (clear, overdue, midnight)))
            kept[id_] = Kept(state, frozenset(part.id for part in parts), now, until)
    return kept
