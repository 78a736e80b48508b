from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.imports import names
from inspections.imports.importers import Importer, column
from inspections.imports.tally import ADDED, SKIPPED
from inspections.register.changes import MAX_UNIT_DEPTH, save_unit
from inspections.register.identity import all_named, only_one
from inspections.register.models import Unit
from inspections.rules.errors import InputError
from inspections.rules.names import match_key
from inspections.rules.schema import Right
from inspections.tables.records import Record
from inspections.tables.targets import Target


class Units(Importer):
    """Adds units, in any order. It moves and renames none."""

    name, label, right = "units", _("Units"), Right.ADMINISTER
    changes_the_register = True

    def targets(self) -> Iterator[tuple[str, Target]]:
        yield column("name", _("Unit"), required=True, aliases="название,наименование,назва")
        yield column(
            "parent",
            _("Part of"),
            aliases="вышестоящее подразделение,подчинение,подчиняется,підпорядкування",
        )

    def groups(self, records: list[Record]) -> list[list[Record]]:
        self.before = set(self._branch().values_list("id", flat=True))
        self.planned = names.Names(
            (record.get("record.name"), (record.get("record.name"), record.get("record.parent")))
            for record in records
        )
        return super().groups(records)

    def _branch(self) -> QuerySet[Unit]:
        return Unit.objects.filter(path__startswith=self.job.unit.path)

    def enter(self, record: Record) -> tuple[str, object]:
        name, parent = record.get("record.name"), record.get("record.parent")
        unit = self._unit(name, parent, MAX_UNIT_DEPTH)
        is_repeat = self.require_once((match_key(name), match_key(parent or "")), 1, record, "name")
        what = ", ".join(map(str, filter(None, (unit, unit.parent))))
        return SKIPPED if is_repeat or unit.id in self.before else ADDED, what

    def _unit(self, name: str, parent_name: str | None, depth: int) -> Unit:
        """Added if it is new, after its parent if a row elsewhere in the file adds that."""
        same: list[Unit] = all_named(self._branch(), name)
        if parent_name is None and (old := [unit for unit in same if unit.id in self.before]):
            return old[0]
        for unit in same:
            if unit.parent and unit.parent.match_key == match_key(
                parent_name or self.job.unit.name
            ):
                return unit
        parent = self._parent(parent_name, depth) if parent_name else self.job.unit
        if any(unit.id in self.before for unit in same):
            message = gettext(
                "Another “%(name)s” is there already. This one is added under %(unit)s."
            )
            self.summary.surprise(message % {"name": name, "unit": parent})
        return save_unit(
            Unit(), {"name": name, "parent": parent}, logged_under=self.job.unit, **self.by
        )

    def _parent(self, name: str, depth: int) -> Unit:
        if not depth:
            raise InputError.at("parent", gettext("A unit cannot be part of itself."))
        old = all_named(self._branch().filter(id__in=self.before), name)
        if unit := only_one(old, name, "parent"):
            return unit
        return self._unit(*self.planned.require(name, "parent"), depth - 1)

    def exported(self, rows: QuerySet[Unit]) -> Iterator[dict[str, object]]:
        return (
            {"name": row.name, "parent": row.parent and row.parent.name}
            for row in rows.select_related("parent")
        )
