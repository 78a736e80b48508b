from collections.abc import Iterator
from functools import cached_property
from uuid import uuid4

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.assets.components import fit_component
from inspections.imports import names
from inspections.imports.importers import Importer, column
from inspections.imports.tally import ADDED, SKIPPED
from inspections.register.labels import place_label
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.names import match_key
from inspections.rules.rulebook import TYPE
from inspections.tables.records import Record
from inspections.tables.targets import Target, kind_names


class Components(Importer):
    """Fills empty positions only. A change of component is recorded on its car's page."""

    name, label = "components", _("Components, by serial number")
    most_rows = 1_000

    def targets(self) -> Iterator[tuple[str, Target]]:
        kinds = self.rulebook.kinds
        wholes = [kind for kind in kinds.values() if kind.components]
        choices = {key: kinds[key].label for kind in wholes for key in kind.components}
        aliases = kind_names(self.rulebook, (key for key in kinds if kinds[key].components))
        yield column(
            "parent", _("fitted to"), required=True, aliases=aliases, nature="code", in_titles=True
        )
        yield column(
            "kind",
            _("Component"),
            "choice" if choices else "text",
            choices=choices,
            required=True,
            aliases="узел,вузол,агрегат",
        )
        yield column("position", _("position"), "count", required=True, positive=True)
        yield column(
            "number",
            _("Serial number"),
            required=True,
            aliases="зав. №,заводской №,серийный номер,серійний номер",
            nature="code",
        )
        yield column(TYPE, _("Type"), nature="code")

    @cached_property
    def wholes(self) -> names.Assets:
        return names.Assets(self, [k for k, kind in self.rulebook.kinds.items() if kind.components])

    def enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        whole = self.wholes.require(row["parent"], "parent")
        component = self.rulebook.kinds[whole.kind].components.get(row["kind"])
        places = component.positions if component else []
        if row["position"] > len(places):
            message = gettext("Positions run from 1 to %(n)s.") % {"n": len(places)}
            raise InputError.at("position", message)
        position = places[int(row["position"]) - 1]
        what = f"{whole}, {place_label(self.rulebook, whole.kind, position)}: {row['number']}"
        self.require_once((whole, position), match_key(row["number"]), record, "position")
        if self.require_once(
            (row["kind"], match_key(row["number"])), (whole, position), record, "number"
        ):
            return SKIPPED, what
        if present := Asset.objects.filter(parent=whole, position=position).first():
            if present.match_key != match_key(row["number"]):
                message = gettext("№ %(number)s is in this position. Replace it on the car’s page.")
                raise InputError.at("number", message % {"number": present})
            return SKIPPED, what
        given = {"position": position, "number": row["number"], "type": row.get(TYPE, "")}
        fit_component(id=uuid4(), whole=whole, **given, **self.authored)
        return ADDED, what
