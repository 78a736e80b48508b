"""Design geometry at any point. metro/static/js/chainage.js does the same.

Values are whole numbers of small units, so that one point and a whole recording agree exactly.
"""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from inspections.rules.evaluation import Values
from inspections.rules.expressions import LEAVES, Tree
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import Span
from inspections.rules.values import parse_passport

GEOMETRY = "track.geometry"
RADIUS, CANT, PERMIT, NOMINAL = "radius_m", "design_cant_mm", "cant_permit", "nominal_gauge_mm"
NO_DESIGN = dict.fromkeys((RADIUS, CANT, PERMIT, NOMINAL), "track_design")
MICRONS = 1000
DECIMETRES = 10
BEND = 10**11  # over the radius in decimetres, this is the curvature


@dataclass(frozen=True)
class Element:
    """A straight, a curve or a transition, as it was entered."""

    kind: str
    span: Span
    radius_m: str | None = None
    cant_mm: str = "0"
    cant_permit: bool = False
    nominal_gauge_mm: str | None = None


@dataclass(frozen=True)
class Piece:
    """An element with its values at both ends. A nominal gauge of 0 is not known."""

    span: Span
    curvature: tuple[int, int]
    cant: tuple[int, int]
    nominal: tuple[int, int]
    sets_nominal: bool  # or else the rulebook's own for the radius holds
    permit: bool


def between(first: Any, last: Any, along: Any, length: Any) -> Any:
    """For numbers and for arrays."""
    return (first * (length - along) + last * along + length // 2) // length


def inverse(value: Any) -> Any:
    """From a curvature to a radius, and back."""
    return (BEND + value // 2) // value


def pieces_of(
    elements: Sequence[Element], rulebook: Rulebook, passport: Mapping[str, Any]
) -> list[Piece]:
    @cache
    def nominal_for(radius: str | None) -> Fraction:
        return _nominal(rulebook, {**passport, RADIUS: radius})

    fixed = {
        index: _fixed(element, nominal_for(element.radius_m))
        for index, element in enumerate(elements)
        if element.kind != "transition"
    }
    return [
        fixed.get(index) or _transition(element.span, fixed[index - 1], fixed[index + 1])
        for index, element in enumerate(elements)
    ]


def _fixed(element: Element, usual_gauge: Fraction) -> Piece:
    curvature = inverse(int(Decimal(element.radius_m) * DECIMETRES)) if element.radius_m else 0
    cant = int(Decimal(element.cant_mm) * MICRONS)
    own = element.nominal_gauge_mm
    gauge = int((Fraction(own) if own else usual_gauge) * MICRONS)
    both_ends = ((curvature, curvature), (cant, cant), (gauge, gauge))
    return Piece(element.span, *both_ends, bool(own), element.cant_permit)


def _transition(span: Span, before: Piece, after: Piece) -> Piece:
    nominal = (before.nominal[1], after.nominal[0])
    return Piece(
        span,
        curvature=(before.curvature[1], after.curvature[0]),
        cant=(before.cant[1], after.cant[0]),
        nominal=nominal if all(nominal) else (0, 0),
        sets_nominal=all(nominal),
        permit=before.permit or after.permit,
    )


def _nominal(rulebook: Rulebook, passport: Mapping[str, Any]) -> Fraction:
    """What the applicable limit falls back on where no nominal is given."""
    procedure = rulebook.procedures.get(GEOMETRY)
    values = Values({}, rulebook.defaults | parse_passport(rulebook, passport))
    for check in procedure.checks if procedure else []:
        for limit in check.limits:
            if limit.when is None or values.evaluate(limit.when) is not False:
                trees = (found for tree in limit.bounds.values() for found in _fallbacks(tree))
                if isinstance(gauge := next(map(values.evaluate, trees), None), Fraction):
                    return gauge
                break
    return Fraction(0)


def _fallbacks(tree: Tree) -> Iterator[Tree]:
    if tree[:2] == ["first", ["passport", NOMINAL]]:
        yield tree
    elif tree[0] not in LEAVES:
        for branch in tree[1:]:
            yield from _fallbacks(branch)


def piece_index(pieces: Sequence[Piece], distance: int) -> int:
    """Of the last that begins at or before this point; -1 if none does."""
    return bisect_right(pieces, distance, key=lambda piece: piece.span.start) - 1


def design_at(pieces: Sequence[Piece], distance: int) -> dict[str, Any] | None:
    """Passport values. Where two elements meet, the later one holds."""
    index = piece_index(pieces, distance)
    if index < 0 or distance > (piece := pieces[index]).span.end:
        return None
    here = (distance - piece.span.start, piece.span.length)
    facts = {CANT: Decimal(between(*piece.cant, *here)) / MICRONS, PERMIT: piece.permit}
    if curvature := between(*piece.curvature, *here):
        facts[RADIUS] = Decimal(inverse(curvature)) / DECIMETRES
    if piece.sets_nominal:
        facts[NOMINAL] = Decimal(between(*piece.nominal, *here)) / MICRONS
    return facts
