"""What stood where at any moment since the records began."""

from collections.abc import Iterator
from copy import copy
from datetime import datetime
from decimal import Decimal

from django.db.models import Q, QuerySet

from inspections.journal.models import Placement
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook

MAX_POSITION = 99
WITH_UNITS = ("part__unit", "part__head", "parent__unit", "parent__head")  # to check rights


def as_it_stood(asset: Asset, moment: datetime) -> Asset:
    """A copy of the asset, linked to the parents and parts that it had then. Never save it."""
    then = Placement.objects.at(moment)
    lowest = top = copy(asset)
    while above := then.filter(part=top.id).select_related("parent").first():
        top.parent, top.position = above.parent, above.position
        top = above.parent
    top.parent, top.position = None, None
    level = {lowest.id: lowest}
    while level:
        for whole in level.values():
            whole.fitted = []
        placements = then.filter(parent__in=list(level)).select_related("part").order_by("position")
        for placement in placements:
            placement.part.parent, placement.part.position = (
                level[placement.parent_id],
                placement.position,
            )
            level[placement.parent_id].fitted.append(placement.part)
        level = {placement.part_id: placement.part for placement in placements}
    return lowest


def since_removed(whole: Asset, moment: datetime) -> QuerySet[Placement]:
    """The placements of the parts that were in `whole` at that moment, and have left it since."""
    still_there = Asset.objects.filter(parent=whole)
    return Placement.objects.at(moment).filter(parent=whole).exclude(part__in=still_there)


def placements_of(asset: Asset) -> QuerySet[Placement]:
    """Where it has been fitted, and what has been fitted to it; the newest first."""
    placements = Placement.objects.filter(Q(part=asset) | Q(parent=asset))
    return placements.select_related(*WITH_UNITS, "fitted_by", "removed_by").order_by("-id")


def positions_of(asset: Asset, rulebook: Rulebook) -> int | None:
    """The number of positions for parts. None if any number will do, or if it is not yet known."""
    kind = rulebook.kinds[asset.kind]
    stated = asset.passport.get(kind.positions_by)
    return min(int(Decimal(stated)), MAX_POSITION) if stated else kind.positions


def main_parts(asset: Asset, rulebook: Rulebook) -> list[Asset]:
    """Those that it cannot be without, such as wheelsets: all but its components."""
    kind = rulebook.kinds.get(asset.kind)
    return [part for part in asset.fitted if not kind or part.kind not in kind.components]


def empty_positions(asset: Asset, rulebook: Rulebook) -> Iterator[int]:
    if rulebook.kinds[asset.kind].parts:
        taken = {part.position or 0 for part in main_parts(asset, rulebook)}
        last = positions_of(asset, rulebook) or max(taken, default=1)
        yield from (position for position in range(1, last + 1) if position not in taken)


def vacated_positions(asset: Asset, rulebook: Rulebook) -> list[int]:
    """Where a component was taken off and none fitted. One never recorded is not missing."""
    kind = rulebook.kinds[asset.kind]
    return [each for each in map(int, asset.vacated.split()) if kind.component_at(each)]
