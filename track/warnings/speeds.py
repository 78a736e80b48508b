"""What the warnings in force add up to, and which defects they leave out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from datetime import datetime, timedelta
from itertools import pairwise

from django.db.models import Q, QuerySet

from inspections.defects.models import Defect
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span, uncovered
from track.events import TrackEventEntry
from track.keys import WARNED_OF
from track.models import Placing, SpeedWarning


def lowest_speeds(warnings: Iterable[SpeedWarning]) -> list[tuple[Span, int]]:
    """Along one track. Where warnings overlap, the lowest speed holds."""
    limits = [(w.span, w.speed_limit_kmh) for w in warnings if w.span and w.speed_limit_kmh]
    ends = sorted({end for span, _speed in limits for end in span})
    points = [span for span, _speed in limits if not span.length]
    found: list[tuple[Span, int]] = []
    for piece in sorted({*points, *(Span(*pair) for pair in pairwise(ends))}):
        if speed := min((speed for span, speed in limits if span.holds(piece)), default=None):
            if found and found[-1][1] == speed and found[-1][0].end == piece.start:
                piece = Span(found.pop()[0].start, piece.end)
            found.append((piece, speed))
    return found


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


def unwarned_work(tracks: Iterable[Asset], now: datetime) -> list[Entry]:
    """The last day's track work that needs a warning for the first trains, and has none."""
    since = now - timedelta(days=1)
    lately = Entry.objects.filter(
        kind=TrackEventEntry.key, asset__in=tracks, performed_at__gte=since
    )
    ordered = SpeedWarning.objects.exclude(ordered_at=None).exclude(ended_at__lte=since)
    warnings = along_tracks(ordered.exclude(ends_at__lte=since))

    def is_warned(entry: Entry) -> bool:
        there = (w for w in warnings if w.asset_id == entry.asset_id)
        after = (w for w in there if (w.ended_at or w.ends_at or now) >= entry.counts_at)
        return not (entry.span and uncovered(entry.span, (w.span for w in after if w.span)))

    return [
        entry
        for entry in lately.filter(corrections=None).order_by("id")
        if TrackEventEntry(entry).event.warns_first_trains and not is_warned(entry)
    ]
