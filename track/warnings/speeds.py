"""What the warnings in force add up to, and which defects they leave out."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from django.db.models import Q, QuerySet

from inspections.journal.models import Defect
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span, uncovered
from track.kinds import TRACK, TURNOUT
from track.models import SpeedWarning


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


def needing_warning(defects: QuerySet[Defect]) -> QuerySet[Defect]:
    """Those under which trains may run, but not as usual."""
    slows = Q(severity=Verdict.RESTRICTED) | Q(speed_limit_kmh__isnull=False)
    return defects.filter(slows, closed_by=None, asset__kind__in=[TRACK, TURNOUT])


def is_covered(defect: Defect, warnings: Sequence[SpeedWarning]) -> bool:
    """Over all its length, and at no more than its speed."""
    most = defect.speed_limit_kmh
    slow = [w for w in warnings if not most or (w.speed_limit_kmh or most + 1) <= most]
    own = [w for w in slow if defect.asset_id in (w.asset_id, w.turnout_id)]
    if defect.span:
        return not uncovered(defect.span, (warning.span for warning in own if warning.span))
    return any(w.defect_id == defect.id or w.turnout_id == defect.asset_id for w in own)
