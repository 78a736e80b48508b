"""Where warnings hold, and how they stand to the defects under them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from datetime import datetime

from django.db.models import Q, QuerySet

from inspections.defects.models import Defect
from inspections.readiness.models import Permit
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span, uncovered
from track.keys import TRACK, TUNNEL, WARNED_OF
from track.models import Placing, SpeedWarning
from track.situation import Along, Situation
from track.speeds import NO_TRAFFIC


def along_tracks(warnings: Iterable[SpeedWarning]) -> list[SpeedWarning]:
    """The warnings, with a copy of a turnout's warning for each other place where it now stands."""
    warnings = list(warnings)
    placings = Placing.objects.filter(asset__in={w.turnout_id for w in warnings})
    by_asset = defaultdict(list)
    for placing in placings.select_related("track"):
        by_asset[placing.asset_id].append(placing)
    copies = []
    for warning in warnings:
        for placing in by_asset[warning.turnout_id or 0]:
            if (placing.track_id, placing.span) != (warning.asset_id, warning.span):
                copies.append(moved := copy(warning))
                moved.asset, moved.span = placing.track, placing.span
    return warnings + copies


def needing_warning(defects: QuerySet[Defect]) -> QuerySet[Defect]:
    """The open defects that restrict traffic, and so need a warning."""
    slows = Q(severity=Verdict.RESTRICTED) | Q(speed_limit_kmh__isnull=False)
    found = defects.filter(slows, closed_by=None, asset__kind__in=WARNED_OF)
    return found.prefetch_related("asset__placings")


def is_covered(defect: Defect, warnings: Sequence[SpeedWarning]) -> bool:
    """True if warnings cover the defect's whole length, at its speed or lower."""
    most = defect.speed_limit_kmh
    slow = [w for w in warnings if not most or (w.speed_limit_kmh or most + 1) <= most]

    def hold_over(track: int, span: Span | None) -> bool:
        spans = (w.span for w in slow if w.span and w.asset_id == track)
        return span is not None and not uncovered(span, spans)

    if defect.span:
        return hold_over(defect.asset_id, defect.span)
    if any(w.defect_id == defect.id or w.turnout_id == defect.asset_id for w in slow):
        return True
    placings = defect.asset.placings.all()
    return bool(placings) and all(hold_over(each.track_id, each.span) for each in placings)


def warnings_on(situation: Situation, warnings: Iterable[SpeedWarning]) -> Along[SpeedWarning]:
    """`warnings` come from `along_tracks`. One on an unplaced turnout holds all along."""
    track, unplaced = situation.track.id, {asset.id for asset in situation.unplaced}
    return Along(
        (situation.within(warning.span if warning.asset_id == track else None), warning)
        for warning in warnings
        if warning.asset_id == track or warning.turnout_id in unplaced
    )


def slower_defect(warning: SpeedWarning, now: datetime) -> Defect | None:
    """The gravest open defect under the warning that allows less than the warning's speed."""
    if not warning.speed_limit_kmh:
        return None
    copies = [each for each in along_tracks([warning]) if each.span]
    placings = Placing.objects.filter(track__in=[each.asset_id for each in copies])
    placed = {
        placing.asset_id
        for placing in placings
        for each in copies
        if each.asset_id == placing.track_id and _overlap(each.span, placing.span)
    }
    is_slower = Q(severity=Verdict.UNFIT) | Q(speed_limit_kmh__lt=warning.speed_limit_kmh)
    assets = {warning.asset_id, warning.turnout_id, *placed, *(each.asset_id for each in copies)}
    defects = Defect.objects.filter(is_slower, asset__in=assets, closed_by=None)
    # Trains pass a clamped turnout by its sound road.
    clamped = Permit.objects.filter(purpose=Permit.Purpose.OUT_OF_USE, expires_at__gt=now)
    clamped = clamped.exclude(asset__kind__in=(TRACK, TUNNEL))
    defects = defects.exclude(severity=Verdict.UNFIT, asset__in=clamped.values("asset"))
    under = [
        defect
        for defect in defects.order_by("id")
        if not defect.span
        or any(
            each.asset_id == defect.asset_id and _overlap(each.span, defect.span) for each in copies
        )
    ]
    slower = (defect for defect in under if allowed_by(defect) < warning.speed_limit_kmh)
    return min(slower, key=allowed_by, default=None)


def allowed_by(defect: Defect) -> int:
    """For one that restricts or forbids traffic."""
    if defect.severity == Verdict.UNFIT:  # its rule may let a train creep, as in thick smoke
        return (defect.result or {}).get("speed_limit_kmh") or NO_TRAFFIC
    return defect.speed_limit_kmh or NO_TRAFFIC


def _overlap(one: Span | None, other: Span | None) -> bool:
    return bool(one and other and one.overlaps(other))
