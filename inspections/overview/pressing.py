"""The work to do next: due soon or overdue, and not merely awaiting a signature."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from itertools import islice

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce

from inspections.database.queries import prepared
from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import DeadlineStatus, deadline_status_of
from inspections.deadlines.totals import with_expected_dates
from inspections.journal.kinds import kind_of
from inspections.overview.lists import most_pressing
from inspections.readiness.blockers import awaiting_signature
from inspections.register.access import Access, in_scope
from inspections.register.models import Asset

LOOKED_AT = 400


def _done_but_unsigned(assets: set[int], access: Access) -> Callable[[int, str], bool]:
    """Such work is left out, so that nobody does it twice."""
    unsigned, periods = awaiting_signature(assets, access.rulebook), access.rulebook.periods
    return lambda asset, key: any(kind_of(e).would_meet(periods[key]) for e in unsigned[asset])


@prepared
def _near(assets: list[int], now: datetime) -> QuerySet[Deadline]:
    rows = Deadline.objects.filter(asset__among=assets, near_from__lte=now)
    return rows.order_by("near_from", F("overdue_from").asc(nulls_last=True), "id")


def _pressing(assets: dict[int, Asset], access: Access) -> list[DeadlineStatus]:
    if not (deadlines := _near(assets=list(assets), now=access.now) if assets else []):
        return []
    is_done = _done_but_unsigned({deadline.asset_id for deadline in deadlines}, access)
    for deadline in deadlines:
        deadline.asset = assets[deadline.asset_id]
    to_do = (each for each in deadlines if not is_done(each.asset_id, each.period))
    return [deadline_status_of(deadline, access.metro) for deadline in to_do]


def pressing_within(asset: Asset, access: Access) -> list[DeadlineStatus]:
    """On the asset and its parts."""
    statuses = _pressing({part.id: part for part in asset.with_parts()}, access)
    return with_expected_dates(statuses, access.metro, access.now)


def most_pressing_wholes(access: Access, count: int) -> list[list[DeadlineStatus]]:
    """For each of the first few trains, machines or tracks: its work, and that of its parts."""
    near = in_scope(most_pressing(), access).filter(near_from__lte=access.now)
    rows = near.values_list("asset", "period", Coalesce("asset__head", "asset"))
    work = defaultdict(list)
    for *own, whole in rows[:LOOKED_AT]:
        work[whole].append(own)
    remaining, wholes = iter(work), list[int]()
    # A few at a time, since loading what awaits a signature is the slow part.
    while len(wholes) < count and (batch := list(islice(remaining, 2 * count))):
        is_done = _done_but_unsigned({asset for id_ in batch for asset, _key in work[id_]}, access)
        wholes += (id_ for id_ in batch if not all(is_done(*own) for own in work[id_]))
    del wholes[count:]
    trees = Asset.objects.trees([Asset(id=id_) for id_ in wholes]) if wholes else {}
    by_whole = defaultdict(list)
    for status in _pressing(trees, access):
        by_whole[status.asset.head_id or status.asset.id].append(status)
    return [by_whole[id_] for id_ in wholes if by_whole[id_]]
