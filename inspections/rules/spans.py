"""Stretches along a long asset, such as a track, in whole millimetres."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")


def millimetres(metres: Decimal | int) -> int:
    return round(metres * 1000)


class Span(NamedTuple):
    """Both ends belong to it. A point is a span with no length."""

    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start

    def meets(self, other: "Span", within: int = 0) -> bool:
        return self.start - within <= other.end and other.start <= self.end + within

    def overlaps(self, other: "Span") -> bool:
        """Two stretches that only touch do not. A point at the end of a stretch does."""
        return self.meets(other, -1 if self.length and other.length else 0)

    def holds(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end

    def widened(self, by: int) -> "Span":
        return Span(self.start - by, self.end + by)

    def clipped(self, to: "Span") -> "Span":
        """One that lies wholly outside comes to the nearer end."""
        return Span(*(min(max(end, to.start), to.end) for end in self))


def hull(spans: Iterable[Span]) -> Span:
    starts, ends = zip(*spans, strict=True)
    return Span(min(starts), max(ends))


def merged(spans: Iterable[Span], within: int = 0) -> list[Span]:
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and joined[-1].meets(span, within):
            joined[-1] = hull([joined[-1], span])
        else:
            joined.append(span)
    return joined


def first_over(
    whole: Span, covers: Iterable[tuple[Span, Item]], sliver: int = 0
) -> Iterator[tuple[Span, Item | None]]:
    """Each piece of `whole` with the first item that covers it; then those that none does.

    What a cover leaves of a piece is dropped if it is no longer than `sliver`.
    """
    left = [whole]
    for cover, item in covers:
        index = bisect_left(left, cover.start, key=lambda piece: piece.end)
        while index < len(left) and (piece := left[index]).start <= cover.end:
            yield cover.clipped(piece), item
            rests = (Span(piece.start, cover.start), Span(cover.end, piece.end))
            kept = [rest for rest in rests if rest.length > sliver]
            left[index : index + 1] = kept
            index += len(kept)
        if not left:
            return
    yield from ((piece, None) for piece in left)


def uncovered(whole: Span, spans: Iterable[Span], sliver: int = 0) -> list[Span]:
    pieces = first_over(whole, ((span, True) for span in spans), sliver)
    return [piece for piece, is_covered in pieces if not is_covered]
