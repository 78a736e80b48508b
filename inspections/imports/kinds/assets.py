from collections.abc import Iterable, Iterator
from functools import cache, cached_property, partial
from typing import Any
from uuid import uuid4

from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.assets.fitting import fit_part
from inspections.assets.passports import change_passport
from inspections.assets.registration import add_to_register, update_asset
from inspections.deadlines.schedule import refresh_deadlines
from inspections.imports import names
from inspections.imports.importers import (
    ADDED,
    CHANGED,
    SKIPPED,
    Importer,
    column,
    id_for,
    in_all_languages,
)
from inspections.imports.models import Import
from inspections.journal.models import Entry
from inspections.journal.placements import MAX_POSITION
from inspections.journal.transaction import writing
from inspections.register.models import Asset, Unit
from inspections.register.passports import clean_passport
from inspections.rules.names import fold
from inspections.rules.rulebook import Rulebook
from inspections.rules.values import parse_passport, still_valid
from inspections.tables.columns import Target
from inspections.tables.records import Record
from inspections.web.inputs import Options, labelled

SEVERAL = "several-kinds"
NUMBER = "№,no,номер,инвентарный номер,інвентарний номер"


class Assets(Importer):
    """An empty cell leaves what is there."""

    name, label, usual_variant = "assets", _("Assets, with their passports"), SEVERAL

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.known = cache(lambda kind: names.Assets(self, [kind]))
        self.units = cache(lambda: names.units(self))

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return [*labelled(rulebook.kinds), (SEVERAL, _("Several kinds, named in a column"))]

    def targets(self) -> Iterator[tuple[str, Target]]:
        kinds, variant = self.rulebook.kinds, self.job.variant.removeprefix(SEVERAL)
        if not variant:
            choices = {key: kind.label for key, kind in kinds.items()}
            yield column("kind", _("Kind of asset"), "choice", choices=choices, required=True)
        own = ",".join(kinds[variant].label.spellings) if variant else ""
        yield column("number", _("number"), required=True, aliases=f"{NUMBER},{own}")
        yield column("name", _("name"), aliases="наименование,найменування")
        yield column("unit", _("Unit"))
        yield column("line", _("Line"))
        yield column("station", _("Station"))
        statuses = {
            status.value: in_all_languages(label)
            for status, label in zip(Asset.Status, Asset.Status.labels, strict=True)
        }
        yield column("status", _("status"), "choice", choices=statuses)
        for key in dict.fromkeys(
            k for name in ([variant] if variant else kinds) for k in kinds[name].passport
        ):
            yield key, Target("passport", key, self.rulebook.facts[key])

    def enter_all(self, records: Iterable[Record]) -> Iterator[Record]:
        """New assets share one lock and one pass over their deadlines, since crews wait for it."""
        units = Unit.objects.filter(path__startswith=self.job.unit.path)
        self.added: list[Asset] = []
        with writing(units=units, **self.by) as self.tx:
            yield from super().enter_all(records)
            if self.job.state == Import.State.APPLYING:
                refresh_deadlines(self.added, metro=self.tx.metro, now=self.tx.now)

    def enter(self, record: Record) -> tuple[str, object]:
        row, passport = record.part("record"), record.part("passport")
        kind, number = row.get("kind", self.job.variant), row["number"]
        self.require_once((kind, fold(number)), (row | {"number": ""}, passport), record, "number")
        values = {key: row[key] for key in ("name", "status") if key in row} | self._place(row)
        label = f"{self.rulebook.kinds[kind].label} {number}"
        known = self.known(kind).get(number, "number")
        same = Asset.objects.filter(kind=kind, number_key=fold(known.number if known else number))
        asset = same.filter(unit__path__startswith=self.job.unit.path).first()
        if asset is None:
            new = {"kind": kind, "number": number, "unit": self.job.unit, "passport": passport}
            self.added.append(add_to_register(self.tx, new | values))
            return ADDED, label
        if changes := {key: value for key, value in values.items() if value != getattr(asset, key)}:
            update_asset(asset=asset, changes=changes, **self.by)
        changed = [*map(self.headings.label, [*changes, *self._change_passport(asset, passport)])]
        return (CHANGED, f"{label}: {'; '.join(changed)}") if changed else (SKIPPED, label)

    def _place(self, row: dict[str, Any]) -> dict[str, Any]:
        place: dict[str, Any] = {}
        if "unit" in row:
            place["unit"] = self.units().require(row["unit"], "unit")
        if "line" in row:
            place["line"] = names.line_named(self, row["line"])
        if "station" in row:
            station, is_new = names.station_named(self, row["station"], place.get("line"))
            place |= {"station": station, "line": station.line}
            self.summary.counts["stations"] += is_new
        return place

    def _change_passport(self, asset: Asset, typed: dict[str, Any]) -> list[str]:
        clean_passport(self.rulebook, self.rulebook.kinds[asset.kind].passport, typed)
        present = parse_passport(
            self.rulebook, {k: v for k, v in asset.passport.items() if k in typed}
        )
        values = {key: value for key, value in typed.items() if value != present.get(key)}
        id_ = id_for("passport", asset.id, sorted(present.items()), sorted(values.items()))
        earlier = Entry.objects.filter(asset=asset, kind="passport")
        if not values or earlier.filter(uuid=id_, pending__isnull=False).exists():
            return []
        id_ = uuid4() if earlier.filter(uuid=id_).exists() else id_
        if change_passport(
            id=id_, holder=asset, values=values, reason=self.basis, **self.authored
        ).signers:
            self.summary.note(
                gettext("Passport changes that may loosen a limit await a supervisor.")
            )
        return list(values)

    def exported(self, rows: QuerySet[Asset]) -> Iterator[dict[str, object]]:
        for asset in rows.select_related("unit", "line", "station").iterator(500):
            place = {key: str(getattr(asset, key) or "") for key in ("unit", "line", "station")}
            own = {key: getattr(asset, key) for key in ("kind", "number", "name", "status")}
            passport = still_valid(asset.passport, partial(parse_passport, self.rulebook))
            yield own | place | parse_passport(self.rulebook, passport)


class Formations(Importer):
    name, label = "formations", _("Formations and fitted parts")

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return labelled({key: kind for key, kind in rulebook.kinds.items() if kind.parts})

    def targets(self) -> Iterator[tuple[str, Target]]:
        kinds = self.rulebook.kinds
        whole = kinds[self.job.variant]
        parts = ",".join(name for part in whole.parts for name in kinds[part].label.spellings)
        yield column(
            "parent", _("fitted to"), required=True, aliases=",".join(whole.label.spellings)
        )
        yield column("position", _("position"), "count", required=True, positive=True)
        yield column("part", _("Part"), required=True, aliases=parts)

    @cached_property
    def known(self) -> tuple[names.Assets, names.Assets]:
        kind = self.job.variant
        return names.Assets(self, [kind]), names.Assets(self, self.rulebook.kinds[kind].parts)

    def enter(self, record: Record) -> tuple[str, object]:
        row, (parents, parts) = record.part("record"), self.known
        parent, part = parents.require(row["parent"], "parent"), parts.require(row["part"], "part")
        position = int(row["position"])
        what = f"{parent}, {position}: {part}"
        if Asset.objects.filter(
            id=part.id, parent=parent, position=min(position, MAX_POSITION + 1)
        ).exists():
            return SKIPPED, what
        fit_part(id=uuid4(), part=part, parent=parent, position=position, **self.authored)
        return ADDED, what

    def exported(self, rows: QuerySet[Asset]) -> Iterator[dict[str, object]]:
        fitted = rows.filter(parent__kind=self.job.variant).order_by("parent__number", "position")
        return (
            {"parent": parent, "position": position, "part": part}
            for parent, position, part in fitted.values_list("parent__number", "position", "number")
        )
