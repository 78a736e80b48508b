"""When assets stood blocked by a fault, for figures of availability."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from django.db.models import Max, Min, Q
from django.db.models.functions import Least

from inspections.defects.models import Defect, Hold
from inspections.journal.models.entries import HOLD, REMOVAL, REPAIR
from inspections.register.models import Asset
from inspections.rules.schema import Verdict

# A defect that was voided, or whose findings were withdrawn, was no fault.
WAS_REAL = Q(closed_by=None) | Q(closed_by__kind__in=[REPAIR, REMOVAL, "scrapping"])


def blocked_times(
    assets: Iterable[Asset], since: datetime, now: datetime
) -> Iterator[tuple[int, datetime, datetime]]:
    """By a worker's hold or an unfit defect: the asset, and from when until it was signed off."""
    defects = Defect.objects.filter(
        WAS_REAL, asset__in=assets, findings__severity=Verdict.UNFIT, findings__withdrawn_by=None
    )
    holds = Hold.objects.filter(asset__in=assets, entry__kind=HOLD)
    for rows, began, ender in (
        (defects, "findings__entry", "closed_by"),
        (holds, "entry", "lifted_by"),
    ):
        times = rows.values_list("id", "asset").annotate(
            began=Min(Least(f"{began}__performed_at", f"{began}__recorded_at")),
            signed=Max(f"{ender}__signatures__signed_at"),
            written=Max(f"{ender}__recorded_at"),
        )
        for _id, asset, start, signed, written in times:
            if (end := signed or written or now) > since:
                yield asset, start, end
