"""Find what a file names, as people spell it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Generic, TypeVar, cast

from django.utils.translation import gettext as _

from inspections.imports.importers import Importer
from inspections.register.access import in_scope
from inspections.register.changes import save_shared
from inspections.register.models import Asset, Line, Station, Unit
from inspections.rules.errors import InputError
from inspections.rules.names import fold

Named = TypeVar("Named")


class Names(Generic[Named]):
    def __init__(self, named: Iterable[tuple[object, Named]]) -> None:
        self.known: dict[str, list[Named]] = defaultdict(list)
        for name, row in named:
            if row not in self.known[fold(str(name))]:
                self.known[fold(str(name))].append(row)

    def get(self, name: str, field: str) -> Named | None:
        if len(found := self.known.get(fold(name), [])) > 1:
            raise InputError.at(field, _("“%(name)s” fits more than one.") % {"name": name})
        return found[0] if found else None

    def require(self, name: str, field: str) -> Named:
        if (found := self.get(name, field)) is None:
            raise InputError.at(field, _("“%(name)s” is not known in this unit.") % {"name": name})
        return found


class Assets(Names[Asset]):
    """Finds assets by number, among those that the import's unit had before the import."""

    def __init__(self, importer: Importer, kinds: Iterable[str]) -> None:
        rows = Asset.objects.filter(kind__in=kinds, unit__path__startswith=importer.job.unit.path)
        self.rows = list(in_scope(rows, importer.access).select_related("unit", "line", "station"))
        super().__init__((asset.number, asset) for asset in self.rows)
        padded = (a for a in self.rows if a.number.startswith("0") and a.number.isdigit())
        self.padded, self.note = (
            Names((a.number.lstrip("0"), a) for a in padded),
            importer.summary.note,
        )

    def get(self, name: str, field: str) -> Asset | None:
        """A spreadsheet drops the zero of 0252."""
        if found := super().get(name, field):
            return found
        if found := self.padded.get(name, field):
            self.note(_("“%(name)s” was taken for № %(number)s.") % {"name": name, "number": found})
        return found


def units(importer: Importer) -> Names[Unit]:
    return Names(
        (unit.name, unit) for unit in Unit.objects.filter(path__startswith=importer.job.unit.path)
    )


def labelled(section: Any) -> Names[str]:
    return Names(
        (name, key) for key, item in section.items() for name in (key, *item.label.spellings)
    )


def _find(rows: Any, name: str) -> Any:
    return rows.filter(search_key=fold(name)).order_by("id").first()


def line_named(importer: Importer, name: str) -> Line:
    """The line of that name, which is added if it is new."""
    if line := _find(Line.objects, name):
        return cast(Line, line)
    line = save_shared(Line(), {"name": name}, **importer.by)
    importer.summary.note(_("A new line: %(name)s.") % {"name": name})
    return line


def station_named(importer: Importer, name: str, line: Line | None) -> tuple[Station, bool]:
    """The station of that name, and whether it had to be added."""
    same = list(Station.objects.filter(search_key=fold(name), **{"line": line} if line else {}))
    if len(same) == 1 or (same and line):
        return same[0], False
    if line is None:
        message = _("Give the line of this station: as a column, or as a fixed value.")
        raise InputError.at("station", message)
    return save_shared(Station(), {"name": name, "line": line}, **importer.by), True
