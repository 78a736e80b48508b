"""Which rail lies where today. Each one laid covers those that were there before it."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import pairwise
from typing import NamedTuple

from inspections.rules.procedures import SIDES
from inspections.rules.spans import Span, first_over
from track.chainage import EVERYWHERE
from track.models import LaidRail

LONG_AGO = datetime(1800, 1, 1, tzinfo=UTC)


class Rail(NamedTuple):
    """What is left in the track of one that was laid."""

    span: Span
    laid: LaidRail

    @property
    def welds(self) -> list[int]:
        return [at for at in self.laid.welds if self.span.start <= at <= self.span.end]


def _on_top(rails: Iterable[Rail]) -> Iterator[Rail]:
    """The first covers the rest."""
    pieces = first_over(EVERYWHERE, rails)
    return (Rail(span, laid) for span, laid in pieces if laid and span.length)


def in_the_track(laid: Iterable[LaidRail]) -> list[Rail]:
    """Of one track, by side and place.

    A later entry of the register mends an earlier one. Against a replacement, the date decides, so
    that an old book imported late cannot bring back a rail that has gone.
    """
    every = [Rail(row.span, row) for row in sorted(laid, key=lambda row: -row.id) if row.span]
    found: list[Rail] = []
    for side in SIDES:
        own = [rail for rail in every if rail.laid.side == side]
        rails = [rail for rail in own if rail.laid.is_replacement]
        rails += _on_top(rail for rail in own if not rail.laid.is_replacement)
        rails.sort(key=lambda rail: rail.laid.laid_at or LONG_AGO, reverse=True)
        found += sorted(_on_top(rails), key=lambda rail: rail.span)
    return found


def rails_of(track: int) -> list[Rail]:
    return in_the_track(LaidRail.objects.filter(track=track))


def rail_at(rails: Iterable[Rail], side: str, distance: int) -> Rail | None:
    """At a joint, the later one."""
    there = (r for r in rails if r.laid.side == side and r.span.start <= distance <= r.span.end)
    return max(there, key=lambda rail: rail.span, default=None)


def types_along(
    rails: list[Rail], usual: str | None, lightest_first: list[str]
) -> list[tuple[Span, str]]:
    """Where the register says otherwise than the track's passport.

    One entry holds the wear of both rails, so where they differ the lighter one's limits hold.
    """
    if all(rail.laid.rail_type == usual for rail in rails):
        return []
    ends = sorted({end for rail in rails for end in rail.span})
    by_side: list[dict[int, str]] = [{}, {}]
    index = {end: place for place, end in enumerate(ends)}
    for rail in rails:
        own = by_side[list(SIDES).index(rail.laid.side)]
        own |= dict.fromkeys(
            ends[index[rail.span.start] : index[rail.span.end]], rail.laid.rail_type
        )
    found: list[tuple[Span, str]] = []
    for start, end in pairwise(ends):
        both = [side.get(start, usual) for side in by_side]
        kind = next((each for each in lightest_first if each in both), None)
        if kind is None or kind == usual or (None in both and kind != lightest_first[0]):
            continue
        if found and found[-1][1] == kind and found[-1][0].end == start:
            start = found.pop()[0].start
        found.append((Span(start, end), kind))
    return list(_yielding_at_joints(found, usual, lightest_first))


def _yielding_at_joints(
    types: list[tuple[Span, str]], usual: str | None, lightest_first: list[str]
) -> Iterator[tuple[Span, str]]:
    """A reading at the joint may be of either rail, so the heavier one stops 1 mm short of it."""
    before, after = ({span[end]: kind for span, kind in types} for end in (1, 0))
    for (start, end), kind in types:
        lighter = lightest_first[: lightest_first.index(kind)]
        lighter_or_unknown = [*lighter, None] if lighter else []
        start += before.get(start, usual) in lighter_or_unknown
        end -= after.get(end, usual) in lighter_or_unknown
        yield Span(start, end), kind
