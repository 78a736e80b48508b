"""Reads places on one track, and gives the limits there."""

from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from inspections.register.models import Asset
from inspections.register.passports import passport_of
from inspections.rules.errors import InputError
from inspections.rules.names import fold
from inspections.rules.numbers import decimal_text
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import Span, millimetres
from track.design import NO_DESIGN, Piece, design_at, pieces_of
from track.layout import Layout, layout_of
from track.rails.register import Rail, rail_at, rails_of, types_along

SURFACE, RAIL_TYPE = "surface", "rail_type"


@dataclass
class TrackLocator:
    layout: Layout
    rulebook: Rulebook
    passport: dict[str, Any]
    track: int | None = None  # for its register of rails

    @classmethod
    def of(cls, track: Asset, rulebook: Rulebook) -> "TrackLocator":
        return cls(layout_of(track), rulebook, passport_of(track, rulebook), track.id)

    @cached_property
    def pieces(self) -> list[Piece]:
        return pieces_of(self.layout.design, self.rulebook, self.passport)

    @cached_property
    def rails(self) -> list[Rail]:
        return rails_of(self.track) if self.track else []

    @cached_property
    def rail_types(self) -> list[tuple[Span, str]]:
        known = self.rulebook.facts.get(RAIL_TYPE)
        return (
            types_along(self.rails, self.passport.get(RAIL_TYPE), list(known.choices))
            if known
            else []
        )

    def renewed_since(self, span: Span, side: str, moment: datetime) -> bool:
        rail = rail_at(self.rails, side, span.start)
        return bool(rail and rail.laid.laid_at and rail.laid.laid_at > moment)

    def parse(self, place: str) -> Span:
        named = [s for s in self.layout.sections if s.name and fold(s.name) == fold(place)]
        span = named[0].span if len(named) == 1 else self.layout.chainage.parse(place)
        if not self.layout.extent.holds(span):
            words = {"place": self.text(span), "track": self.text(self.layout.extent)}
            raise ValueError(_("%(place)s is off this track, which is %(track)s.") % words)
        return span

    def stretch(self, place: str) -> Span:
        """For the field `place` of a write. An empty one is the whole track."""
        try:
            return self.parse(place) if place.strip() else self.layout.extent
        except ValueError as error:
            raise InputError.at("place", str(error)) from None

    def text(self, span: Span) -> str:
        return self.layout.text(span)

    def sections_for_spread(self, over: Span) -> list[Span]:
        return self.layout.chainage.sections(over, millimetres(self.rulebook.settings.section_m))

    def facts(self, span: Span | None) -> tuple[dict[str, Any], dict[str, str]]:
        design = design_at(self.pieces, span.start) if span and not span.length else None
        setting = self.setting_over(span or self.layout.extent)
        types = [kind for over, kind in self.rail_types if span and over.holds(span)]
        rail = {RAIL_TYPE: types[-1]} if types else {}
        return {"setting": setting, **rail, **(design or {})}, {} if design else NO_DESIGN

    def setting_over(self, span: Span) -> str | None:
        """A stretch that comes out of the tunnel is under the rules for the surface."""
        over = (s for s in self.layout.sections if s.span.meets(span))
        settings = {section.setting or self.passport.get("setting") for section in over}
        return SURFACE if SURFACE in settings else settings.pop() if len(settings) == 1 else None

    def describe(self) -> dict[str, Any]:
        return {
            "extent": self.layout.extent,
            "pickets": sorted(self.layout.chainage.odd.items()),
            "sections": [asdict(section) for section in self.layout.sections],
            "pieces": [asdict(piece) for piece in self.pieces],
            "rail_types": self.rail_types,
            "unknown": NO_DESIGN,
            "names": {key: str(self.rulebook.facts[key].label) for key in NO_DESIGN.values()},
            "step_m": decimal_text(self.rulebook.settings.hand_step_m),
            "unreadable": _("Not a place on this track."),
        }
