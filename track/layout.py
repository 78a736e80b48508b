"""A track's layout: its pickets, stations and sections, what stands on it, and its design."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from inspections.journal.details import EntryDetails
from inspections.register.models import Asset
from inspections.rules.spans import Span, uncovered
from track.chainage import EVERYWHERE, Chainage
from track.design import Element
from track.models import LayoutVersion


@dataclass(frozen=True)
class Section:
    """A station, or a stretch between stations."""

    span: Span
    name: str = ""
    station: int | None = None
    setting: str = ""  # where it differs from the track's


@dataclass(frozen=True)
class Placed:
    span: Span
    asset: int
    kind: str
    number: str


@dataclass(frozen=True)
class Layout:
    """With no span, that of a track which has not been laid out."""

    span: Span | None = None
    chainage: Chainage = field(default_factory=Chainage)
    named: list[Section] = field(default_factory=list)
    placed: list[Placed] = field(default_factory=list)
    design: list[Element] = field(default_factory=list)
    version: int | None = None  # its entry's id

    @classmethod
    def load(cls, stored: Mapping[str, Any] | None, version: int | None = None) -> "Layout":
        def rows(key: str) -> Iterable[dict[str, Any]]:
            return (row | {"span": Span(*row["span"])} for row in (stored or {})[key])

        if stored is None:
            return cls()
        return cls(
            Span(*stored["span"]),
            Chainage(dict(stored["pickets"])),
            [Section(**row) for row in rows("sections")],
            [Placed(**row) for row in rows("assets")],
            [Element(**row) for row in rows("design")],
            version,
        )

    def stored(self) -> dict[str, Any]:
        tables: dict[str, list[Any]] = {"sections": self.named, "assets": self.placed}
        return {
            "span": list(self.extent),
            "pickets": [list(pair) for pair in sorted(self.chainage.odd.items())],
            **{
                key: [asdict(row) | {"span": list(row.span)} for row in rows]
                for key, rows in (tables | {"design": self.design}).items()
            },
        }

    @property
    def extent(self) -> Span:
        return self.span or EVERYWHERE

    @cached_property
    def sections(self) -> list[Section]:
        """End to end, so that no place is left out of the morning report."""
        stations = [section for section in self.named if section.station]
        found = list(self.named)
        for span in uncovered(self.extent, (section.span for section in self.named)):
            before = [each.name for each in stations if each.span.end == span.start]
            after = [each.name for each in stations if each.span.start == span.end]
            found.append(Section(span, f"{before[0]} – {after[0]}" if before and after else ""))
        return sorted(found, key=lambda section: section.span)

    def text(self, span: Span) -> str:
        return _("The whole track") if span == EVERYWHERE else self.chainage.text(span)

    def names_at(self, span: Span) -> str:
        inner = span.widened(-1) if span.length > 2 else span
        return ", ".join(s.name for s in self.sections if s.name and s.span.meets(inner))


class LayoutDetails(EntryDetails):
    """Of the entry that holds a layout."""

    layout: dict[str, Any]  # written by `Layout.stored`, and read by `Layout.load` alone


def layouts_of(tracks: Iterable[Asset]) -> dict[int, Layout]:
    found = {track.id: Layout() for track in tracks}
    versions = LayoutVersion.objects.filter(track__in=list(found), until=None)
    for track, entry, details in versions.values_list("track", "entry", "entry__details"):
        found[track] = Layout.load(LayoutDetails.model_validate(details).layout, entry)
    return found


def layout_of(track: Asset) -> Layout:
    return layouts_of([track])[track.id]


def layout_by_version(version: int | None) -> Layout:
    found = LayoutVersion.objects.filter(entry=version or 0).values_list("entry__details").first()
    return (
        Layout.load(LayoutDetails.model_validate(found[0]).layout, version) if found else Layout()
    )
