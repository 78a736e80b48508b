"""Find what a file names, as people spell it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, Generic, TypeVar, cast

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.imports.importers import Importer, column
from inspections.register.access import in_scope
from inspections.register.changes import save_shared
from inspections.register.identity import all_named, closest, one_named, only_one
from inspections.register.models import Asset, Line, Station, Unit
from inspections.register.models.assets import NUMBERED_AT_STATION
from inspections.rules.errors import InputError
from inspections.rules.names import fold, match_key
from inspections.tables.targets import Target, kind_names

Named = TypeVar("Named")
STATION = re.compile(r"^(ст\.|станция |станція )\s*", re.IGNORECASE)


class Names(Generic[Named]):
    def __init__(self, named: Iterable[tuple[object, Named]]) -> None:
        self.known: dict[str, list[tuple[str, Named]]] = defaultdict(list)
        for name, row in named:
            self.known[match_key(str(name))].append((str(name), row))

    def knows(self, name: str) -> bool:
        return match_key(name) in self.known

    def get(self, name: str, field: str) -> Named | None:
        found = closest(name, self.known.get(match_key(name), []))
        return only_one(list(dict.fromkeys(found)), name, field)

    def require(self, name: str, field: str) -> Named:
        if (found := self.get(name, field)) is None:
            raise not_known(name, field)
        return found


def not_known(name: str, field: str) -> InputError:
    return InputError.at(field, _("“%(name)s” is not known in this unit.") % {"name": name})


class Assets(Names[Asset]):
    """Finds assets by number, among those that the import's unit had before the import."""

    def __init__(self, importer: Importer, kinds: Iterable[str]) -> None:
        rows = Asset.objects.filter(kind__in=kinds, unit__path__startswith=importer.job.unit.path)
        self.rows = list(in_scope(rows, importer.access).select_related("unit", "line", "station"))
        super().__init__((asset.number, asset) for asset in self.rows)
        self._importer, self._kinds = importer, kinds

    def require(
        self, name: str, field: str, station: str | None = None, line: str | None = None
    ) -> Asset:
        if not self.knows(name):
            name = bare_number(self._importer, name, self._kinds)
        same = self.known.get(match_key(name), [])
        if station:
            at = (match_key(station), match_key(STATION.sub("", station)), "")
            same = [(number, row) for number, row in same if match_key(row.station_name) in at]
        if line:  # both stations of an interchange may have one name
            same = [
                (n, row) for n, row in same if not row.line or row.line.match_key == match_key(line)
            ]
        found = closest(name, same)
        if len(found) > 1 and all(asset.station_name for asset in found):
            raise needs_its_station(name, field)
        if (asset := only_one(found, name, field)) is None:
            raise not_known(f"{name}, {station}" if station else name, field)
        note_if_respelt(self._importer, name, asset)
        return asset


def needs_its_station(name: str, field: str) -> InputError:
    message = _("Several stations have a № %(name)s. Give the station, and its line if need be.")
    return InputError.at(field, message % {"name": name})


def note_if_respelt(importer: Importer, name: str, asset: Asset) -> None:
    """A spreadsheet drops the zero of 0252."""
    if re.findall("[0-9]+", name) != re.findall("[0-9]+", asset.number):
        words = {"name": name, "number": asset}
        importer.summary.note(_("“%(name)s” was taken for № %(number)s.") % words)


def bare_number(importer: Importer, text: str, kinds: Iterable[str]) -> str:
    """Without the «вагон» or «№» before it."""
    word, _space, rest = text.replace("№", " №").strip().partition(" ")
    if rest and fold(word.rstrip(".")) in map(fold, kind_names(importer.rulebook, kinds)):
        text = rest
    return text.strip().removeprefix("№").strip() or text


def station_column(kinds: Iterable[str]) -> Iterator[tuple[str, Target]]:
    """For the kinds whose numbers need it."""
    if set(kinds) & set(NUMBERED_AT_STATION):
        yield column("station", gettext_lazy("Station"), in_titles=True)
        yield column("line", gettext_lazy("Line"))


def units(importer: Importer) -> Names[Unit]:
    return Names(
        (unit.name, unit) for unit in Unit.objects.filter(path__startswith=importer.job.unit.path)
    )


def labelled(section: Any) -> Names[str]:
    return Names(
        (name, key) for key, item in section.items() for name in (key, *item.label.spellings)
    )


def line_named(importer: Importer, name: str) -> Line:
    """The line of that name, which is added if it is new."""
    if line := one_named(Line.objects.all(), name, "line"):
        return cast(Line, line)
    line = save_shared(Line(), {"name": name}, **importer.by)
    importer.summary.note(_("A new line: %(name)s.") % {"name": name})
    return line


def station_named(importer: Importer, name: str, line: Line | None) -> tuple[Station, bool]:
    """The station of that name, and whether this row is the one that adds it."""
    name = name if _is_known(name) else STATION.sub("", name)
    same = all_named(Station.objects.filter(**{"line": line} if line else {}), name)
    if len(same) == 1 or (same and line):
        return same[0], False
    if line is None:
        message = _("Give the line of this station: as a column, or as a fixed value.")
        raise InputError.at("station", message)
    return save_shared(Station(), {"name": name, "line": line}, **importer.by), True


def is_a_line(name: str) -> bool:
    return Line.objects.filter(match_key=match_key(name)).exists()


def is_a_station(name: str) -> bool:
    return _is_known(name) or _is_known(STATION.sub("", name))


def _is_known(name: str) -> bool:
    return Station.objects.filter(match_key=match_key(name)).exists()
