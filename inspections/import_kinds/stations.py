from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.imports import names
from inspections.imports.importers import Importer, column
from inspections.imports.tally import ADDED, SKIPPED
from inspections.register.models import Station
from inspections.rules.schema import Right
from inspections.tables.records import Record
from inspections.tables.targets import Target
from inspections.tables.vocabulary import HEADINGS


class Stations(Importer):
    name, label, right = "stations", _("Stations"), Right.ADMINISTER
    changes_the_register = True

    def targets(self) -> Iterator[tuple[str, Target]]:
        yield column(
            "name",
            _("Station"),
            required=True,
            aliases=("название", "наименование", "назва", *HEADINGS["station"]),
        )
        yield column("line", _("Line"), required=True)

    def enter(self, record: Record) -> tuple[str, object]:
        line = names.line_named(self, record.get("record.line"))
        station, is_new = names.station_named(self, record.get("record.name"), line)
        return ADDED if is_new else SKIPPED, f"{station}, {line}"

    def exported(self, rows: QuerySet[Station]) -> Iterator[dict[str, object]]:
        return ({"name": row.name, "line": row.line.name} for row in rows.select_related("line"))
