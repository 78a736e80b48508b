from collections.abc import Iterator
from functools import cached_property
from uuid import uuid4

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.assets.fitting import fit_part
from inspections.imports import names
from inspections.imports.importers import Importer, column
from inspections.imports.tally import ADDED, SKIPPED
from inspections.journal.placements import MAX_POSITION
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.tables.records import Record
from inspections.tables.targets import WHEELSET, Target, kind_names
from inspections.tables.vocabulary import HEADINGS
from inspections.web.inputs import Options, labelled


class Formations(Importer):
    name, label = "formations", _("Formations and fitted parts")

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return labelled({key: kind for key, kind in rulebook.kinds.items() if kind.parts})

    def targets(self) -> Iterator[tuple[str, Target]]:
        parts = self.rulebook.kinds[self.job.variant].parts
        wholes, own = (kind_names(self.rulebook, kinds) for kinds in ([self.job.variant], parts))
        places = HEADINGS["position"] + HEADINGS["axle"] * (WHEELSET in parts)
        yield column(
            "parent", _("fitted to"), required=True, aliases=wholes, nature="code", in_titles=True
        )
        yield column(
            "position", _("position"), "count", required=True, positive=True, aliases=places
        )
        yield column("part", _("Part"), required=True, aliases=own, nature="code")

    @cached_property
    def known(self) -> tuple[names.Assets, names.Assets]:
        kind = self.job.variant
        return names.Assets(self, [kind]), names.Assets(self, self.rulebook.kinds[kind].parts)

    def enter(self, record: Record) -> tuple[str, object]:
        row, (parents, parts) = record.part("record"), self.known
        parent, part = parents.require(row["parent"], "parent"), parts.require(row["part"], "part")
        position = int(row["position"])
        what = f"{parent}, {position}: {part}"
        self.require_once((parent, position), part, record, "position")
        is_repeat = self.require_once(part, (parent, position), record, "part")
        if (
            is_repeat
            or Asset.objects.filter(
                id=part.id, parent=parent, position=min(position, MAX_POSITION + 1)
            ).exists()
        ):
            return SKIPPED, what
        fit_part(id=uuid4(), part=part, parent=parent, position=position, **self.authored)
        return ADDED, what

    def exported(self, rows: QuerySet[Asset]) -> Iterator[dict[str, object]]:
        fitted = rows.filter(parent__kind=self.job.variant).order_by("parent__number", "position")
        return (
            {"parent": parent, "position": position, "part": part}
            for parent, position, part in fitted.values_list("parent__number", "position", "number")
        )
