"""From a layout as it is typed to a checked one, and back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from inspections.rules.errors import InputError, Problem
from inspections.rules.numbers import decimal_text
from inspections.rules.spans import Span, millimetres
from track.chainage import PICKET, Chainage
from track.design import Element
from track.keys import PLACEABLE
from track.layout import Layout, Placed, Section

Typed = Mapping[str, Any]
Row = TypeVar("Row", Section, Placed, Element)
# What a number can be at all, and its decimal places. These catch slips; they are no limits.
SHAPES = {
    "length_m": (1, 999, 3),
    "radius_m": (10, 100_000, 1),
    "cant_mm": (-300, 300, 3),
    "nominal_gauge_mm": (500, 2000, 3),
}


def draft_layout(typed: Typed) -> Layout:
    """Problems are named by table and row, as `design.2.radius_m`."""
    chainage = Chainage(_pickets(typed.get("pickets", [])))
    extent = _span(typed, chainage)
    problems: list[Problem] = []

    def table(key: str, make: Callable[[Typed, Span], Row]) -> list[tuple[int, Row]]:
        made = []
        for index, row in enumerate(typed.get(key, [])):
            try:
                span = _span(row, chainage, may_be_point=key == "assets")
                if not extent.holds(span):
                    name = "start" if span.start < extent.start else "end"
                    raise InputError.at(name, _("This lies beyond the track’s ends."))
                made.append((index, make(row, span)))
            except InputError as error:
                problems.extend(error.under(f"{key}.{index}").problems)
        return sorted(made, key=lambda pair: pair[1].span)

    sections, placed = table("sections", _section), table("assets", _placed)
    design = table("design", _element)
    if not problems:
        problems += [*_overlaps("sections", sections), *_overlaps("design", design)]
        problems += _loose_transitions(design)
    if problems:
        raise InputError(*problems)
    return Layout(extent, chainage, _bare(sections), _bare(placed), _bare(design))


def _bare(rows: Sequence[tuple[int, Row]]) -> list[Row]:
    return [row for _index, row in rows]


def _number(row: Typed, key: str) -> str | None:
    if row.get(key) is None:
        return None
    value, (least, most, places) = Decimal(row[key]), SHAPES[key]
    if not least <= value <= most or value != round(value, places):
        message = _("Give %(least)s to %(most)s, in steps of %(step)s.")
        raise InputError.at(key, message % {"least": least, "most": most, "step": 10**-places})
    return decimal_text(value.normalize())


def _pickets(rows: Sequence[Typed]) -> dict[int, int]:
    odd = {}
    for index, row in enumerate(rows):
        try:
            if row["picket"] in odd:
                raise InputError.at("picket", _("This picket stands twice."))
            odd[row["picket"]] = millimetres(Decimal(_number(row, "length_m") or 0))
        except InputError as error:
            raise error.under(f"pickets.{index}") from None
    return {picket: length for picket, length in odd.items() if length != PICKET}


def _span(row: Typed, chainage: Chainage, *, may_be_point: bool = False) -> Span:
    ends = []
    for name in ("start", "end"):
        try:
            ends.append(chainage.parse_point(row.get(name) or row["start"]))
        except ValueError as error:
            raise InputError.at(name, str(error)) from None
    if ends[1] < ends[0] + (not may_be_point):
        raise InputError.at("end", _("The end must lie past the start."))
    return Span(*ends)


def _section(row: Typed, span: Span) -> Section:
    station = row.get("station")
    if not (name := station.name if station else row.get("name", "")):
        raise InputError.at("name", _("Choose a station, or name the section."))
    return Section(span, name, station.id if station else None, row.get("setting", ""))


def _placed(row: Typed, span: Span) -> Placed:
    if (asset := row["asset"]).kind not in PLACEABLE:
        raise InputError.at("asset", _("An asset of this kind does not stand on a track."))
    return Placed(span, asset.id, asset.kind, asset.number)


def _element(row: Typed, span: Span) -> Element:
    given = {key: _number(row, key) for key in ("radius_m", "cant_mm", "nominal_gauge_mm")}
    kind, permit = row["kind"], row.get("cant_permit", False)
    if kind == "curve" and not given["radius_m"]:
        raise InputError.at("radius_m", _("This field is required."))
    if kind == "straight" and (given["radius_m"] or permit):
        name = "radius_m" if given["radius_m"] else "cant_permit"
        raise InputError.at(name, _("Only a curve has this."))
    if kind == "transition" and (
        own := [k for k, v in {**given, "cant_permit": permit}.items() if v]
    ):
        raise InputError.at(own[0], _("A transition takes this from its two neighbours."))
    cant = given["cant_mm"] or "0"
    return Element(kind, span, given["radius_m"], cant, permit, given["nominal_gauge_mm"])


def _overlaps(key: str, rows: Sequence[tuple[int, Row]]) -> Iterator[Problem]:
    for (_first, before), (index, row) in pairwise(rows):
        if row.span.start < before.span.end:
            yield Problem(f"{key}.{index}.start", _("This overlaps another row."))


def _loose_transitions(design: Sequence[tuple[int, Element]]) -> Iterator[Problem]:
    fixed = [element.span for _index, element in design if element.kind != "transition"]
    starts, ends = {span.start for span in fixed}, {span.end for span in fixed}
    for index, element in design:
        is_joined = element.span.start in ends and element.span.end in starts
        if element.kind == "transition" and not is_joined:
            message = _("A transition needs a straight or a curve right at each of its ends.")
            yield Problem(f"design.{index}.kind", message)


def as_typed(layout: Layout) -> dict[str, Any]:
    """With ids for stations and assets: what the form starts from, and what the API gives."""

    def ends(span: Span) -> dict[str, str]:
        return dict(zip(("start", "end"), map(layout.chainage.point_text, span), strict=True))

    def figures(element: Element) -> dict[str, Any]:
        cant = None if element.cant_mm == "0" else element.cant_mm
        values = {"radius_m": element.radius_m, "cant_mm": cant, "cant_permit": element.cant_permit}
        return values | {"nominal_gauge_mm": element.nominal_gauge_mm}

    if layout.span is None:
        return {}
    return ends(layout.span) | {
        "pickets": [
            {"picket": picket, "length_m": decimal_text(Decimal(length) / 1000)}
            for picket, length in sorted(layout.chainage.odd.items())
        ],
        "sections": [
            {"station": s.station, "name": "" if s.station else s.name, "setting": s.setting}
            | ends(s.span)
            for s in layout.named
        ],
        "assets": [{"asset": placed.asset} | ends(placed.span) for placed in layout.placed],
        "design": [{"kind": e.kind} | ends(e.span) | figures(e) for e in layout.design],
    }
