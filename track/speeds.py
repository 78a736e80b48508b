"""The one speed of each place, from warnings, defects and closures. Pages and prints all use it."""

from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from inspections.defects.models import Defect
from inspections.readiness.blockers import Blocker
from inspections.readiness.models import Permit
from inspections.rules.spans import Span
from track.keys import TRACK, TUNNEL
from track.models import Closure, SpeedWarning
from track.situation import Situation

NO_TRAFFIC = 0


class Speed(NamedTuple):
    span: Span
    kmh: int

    @property
    def is_closed(self) -> bool:
        return self.kmh == NO_TRAFFIC


def standing_limits(
    situation: Situation,
) -> Iterator[tuple[Speed, Blocker | Closure | Permit | Defect]]:
    """What holds whether or not anyone has asked for a warning, each with its cause."""
    yield from ((Speed(span, NO_TRAFFIC), closure) for span, closure in situation.closures)
    yield from ((Speed(span, NO_TRAFFIC), blocker) for span, blocker in situation.blockers)
    for span, permit in situation.out_of_use:
        if permit.asset.kind in (TRACK, TUNNEL):  # trains still pass a clamped turnout
            yield Speed(span, NO_TRAFFIC), permit
    for span, defect in situation.restrictions:
        if defect.speed_limit_kmh:
            yield Speed(span, defect.speed_limit_kmh), defect


def speeds_along(
    situation: Situation, warnings: Iterable[tuple[Span, SpeedWarning]] = ()
) -> list[Speed]:
    """In order along one track. Where there is none, the line's own speed holds."""
    warned = (Speed(span, w.speed_limit_kmh) for span, w in warnings if w.speed_limit_kmh)
    return lowest([*(speed for speed, _cause in standing_limits(situation)), *warned])


def lowest(limits: Sequence[Speed]) -> list[Speed]:
    """Where limits overlap, the lowest holds. A point may be lower than the stretch around it."""
    ends = sorted({end for span, _kmh in limits for end in span})
    points = {span for span, _kmh in limits if not span.length}
    waiting = sorted(limits, reverse=True)
    begun: list[tuple[int, int]] = []  # speed and end, the slowest on top
    found: list[Speed] = []
    for piece in sorted({*points, *(Span(*pair) for pair in pairwise(ends))}):
        while waiting and waiting[-1].span.start <= piece.start:
            span, kmh = waiting.pop()
            heappush(begun, (kmh, span.end))
        while begun and begun[0][1] < piece.end:
            heappop(begun)
        if begun:
            kmh = begun[0][0]
            if found and found[-1].kmh == kmh and found[-1].span.end == piece.start:
                piece = Span(found.pop().span.start, piece.end)
            found.append(Speed(piece, kmh))
    return found


def speed_over(speeds: Iterable[Speed], span: Span) -> int | None:
    return min((speed.kmh for speed in speeds if speed.span.overlaps(span)), default=None)
