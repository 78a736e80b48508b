"""When each asset's own records began. Work done since must be recorded with its signers."""

from collections.abc import Collection
from datetime import datetime

from django.db.models import Min

from inspections.deadlines.models import Completion, Run
from inspections.journal.models import Entry


def records_began(assets: Collection[int], *, but: Collection[Entry] = ()) -> dict[int, datetime]:
    """By asset: its first run or inspection here, or when its history was first entered."""
    own = Entry.objects.measurements().filter(refers_to=None)
    credited = Completion.objects.exclude(entry__in=but)
    began: dict[int, datetime] = {}
    for rows, moment in (
        (Run.objects, "ended_at"),
        (own, "performed_at"),
        (credited, "entry__recorded_at"),
    ):
        firsts = rows.filter(asset__in=assets).order_by().values_list("asset").annotate(Min(moment))
        began |= {asset: min(first, began.get(asset, first)) for asset, first in firsts}
    return began
