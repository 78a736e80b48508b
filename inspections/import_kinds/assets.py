from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any
from uuid import uuid4

from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.assets.passports import change_passport
from inspections.assets.registration import add_to_register, update_asset
from inspections.deadlines.schedule import refresh_deadlines
from inspections.imports import names
from inspections.imports.importers import Importer, column, id_for, in_all_languages
from inspections.imports.tally import ADDED, CHANGED, SKIPPED, of_row, old_and_new
from inspections.journal.models import Entry
from inspections.journal.transaction import writing
from inspections.register.identity import all_named, only_one
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Unit
from inspections.register.models.assets import NUMBERED_AT_STATION
from inspections.register.passports import clean_passport
from inspections.rules.names import match_key
from inspections.rules.rulebook import TYPE, Rulebook
from inspections.rules.values import as_stored, parse_passport, still_valid
from inspections.rules.wording import value_text
from inspections.tables.asides import DIGIT, SENTENCE
from inspections.tables.columns import Recognisers
from inspections.tables.dates import RoughDate
from inspections.tables.records import Record
from inspections.tables.spoilt import FORMATTED
from inspections.tables.targets import Target, number_headings, passport_target
from inspections.web.inputs import Options, labelled

SEVERAL = "several-kinds"
PLACE = ("unit", "line", "station")


class Assets(Importer):
    """An empty cell leaves what is there."""

    name, label, usual_variant = "assets", _("Assets, with their passports"), SEVERAL
    changes_the_register = True

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return [*labelled(rulebook.kinds), (SEVERAL, _("Several kinds, named in a column"))]

    def targets(self) -> Iterator[tuple[str, Target]]:
        kinds, variant = self.rulebook.kinds, self.job.variant.removeprefix(SEVERAL)
        if not variant:
            choices = {key: kind.label for key, kind in kinds.items()}
            yield column("kind", _("Kind of asset"), "choice", choices=choices, required=True)
        own = number_headings(self.rulebook, [variant] if variant else [])
        yield column("number", _("number"), required=True, aliases=own, nature="code")
        yield column("name", _("name"), aliases="наименование,найменування")
        yield column("unit", _("Unit"))
        yield column("line", _("Line"))
        yield column("station", _("Station"), in_titles=variant in NUMBERED_AT_STATION)
        statuses = {
            status.value: in_all_languages(label)
            for status, label in zip(Asset.Status, Asset.Status.labels, strict=True)
        }
        yield column("status", _("status"), "choice", choices=statuses)
        for key in dict.fromkeys(
            k for name in ([variant] if variant else kinds) for k in kinds[name].passport
        ):
            yield key, passport_target(key, self.rulebook.facts[key])

    @cached_property
    def units(self) -> names.Names[Unit]:
        return names.units(self)

    def recognisers(self) -> Recognisers:
        found = {"unit": lambda name: self.units.knows(name), "line": names.is_a_line}
        return found | (
            {"station": names.is_a_station} if self.job.variant in NUMBERED_AT_STATION else {}
        )

    def groups(self, records: list[Record]) -> list[list[Record]]:
        worded = sum(_is_worded(record.get("record.number")) for record in records)
        self.is_numbered = worded * 2 <= len(records)
        self.given_a_station: dict[int, str] = {}
        return super().groups(records)

    @contextmanager
    def within_a_transaction(self, *, apply: bool) -> Iterator[None]:
        """New assets share one lock and one pass over their deadlines."""
        units = Unit.objects.filter(path__startswith=self.job.unit.path)
        self.added: list[Asset] = []
        with writing(units=units, **self.by) as self.tx:
            yield
            if apply:
                refresh_deadlines(self.added, metro=self.tx.metro, now=self.tx.now)

    def enter(self, record: Record) -> tuple[str, object]:
        row, passport = record.part("record"), record.part("passport")
        kind = row.get("kind", self.job.variant)
        values = {key: row[key] for key in ("name", "status") if key in row} | self._place(row)
        new = Asset(kind=kind, number=names.bare_number(self, row["number"], [kind]), **values)
        new.station_name = str(new.station or "") if new.is_numbered_at_station else ""
        asset = self._find(new, row["number"], record)
        said = {name: match_key(str(value)) for name, value in values.items()}
        at = (said["station"], said["line"]) if new.station_name else None
        key = asset or (kind, match_key(new.number), at)
        if self.require_once(key, (said, passport), record, "number"):
            return SKIPPED, asset_label(self.rulebook, asset or new)
        if any(isinstance(value, RoughDate) for value in passport.values()):
            self.summary.note(gettext("A year or a month alone is taken for its first day."))
        if asset:
            return self._change(asset, values, passport, record)
        if oddity := self._oddity(new.number):
            self.summary.surprise(of_row(record, oddity % {"name": new.number}))
        given = {"kind": kind, "number": new.number, "unit": self.job.unit, "passport": passport}
        self.added.append(add_to_register(self.tx, given | values))
        return ADDED, asset_label(self.rulebook, new)

    def _oddity(self, number: str) -> str:
        if self.is_numbered and _is_worded(number):
            return gettext("“%(name)s” does not look like the other numbers, and would be added.")
        if FORMATTED.fullmatch(number):
            return gettext(
                "“%(name)s” looks like a figure that a spreadsheet has formatted, "
                "and would be added as it stands."
            )
        return ""

    def _place(self, row: dict[str, Any]) -> dict[str, Any]:
        place: dict[str, Any] = {}
        if "unit" in row:
            place["unit"] = self.units.require(row["unit"], "unit")
        if "line" in row:
            place["line"] = names.line_named(self, row["line"])
        if "station" in row:
            station, is_new = names.station_named(self, row["station"], place.get("line"))
            place |= {"station": station, "line": station.line}
            self.summary.counts["stations"] += is_new
        return place

    def _find(self, new: Asset, typed: str, record: Record) -> Asset | None:
        """One that this file has added is left out, so that a second row for it is a repeat."""
        rows = Asset.objects.filter(kind=new.kind, unit__path__startswith=self.job.unit.path)
        rows = rows.filter(id__lte=self.last_id)
        places = [rows]
        if new.station_name:
            taken = [id_ for id_, at in self.given_a_station.items() if at != new.station_name]
            places = [
                rows.filter(station=new.station),
                rows.filter(station=None).exclude(id__in=taken),
            ]
        spellings = dict.fromkeys((typed, new.number))
        found = next(filter(None, (all_named(own, n) for own in places for n in spellings)), [])
        if len(found) > 1 and all(asset.station_name for asset in found) and not new.station:
            raise names.needs_its_station(typed, "number")
        if asset := only_one(found, typed, "number"):
            names.note_if_respelt(self, typed, asset)
            if new.station_name and not asset.station_id:
                self.given_a_station[asset.id] = new.station_name
        return asset

    @cached_property
    def last_id(self) -> int:
        return Asset.objects.order_by("-id").values_list("id", flat=True).first() or 0

    def _change(
        self, asset: Asset, values: dict[str, Any], passport: dict[str, Any], record: Record
    ) -> tuple[str, object]:
        label, changed = asset_label(self.rulebook, asset), dict[str, str]()
        changes = {key: value for key, value in values.items() if value != getattr(asset, key)}
        for key, value in changes.items():
            pair = [
                Asset.Status(v).label if key == "status" else v
                for v in (getattr(asset, key), value)
            ]
            changed[key] = old_and_new(self.headings.label(key), *pair)
        surprising = {key for key in (*PLACE, "status") if getattr(asset, key)}
        surprising |= {TYPE} if asset.passport.get(TYPE) else set()
        if changes:
            update_asset(asset=asset, changes=changes, **self.by)
        changed |= self._change_passport(asset, passport)
        # Its number alone may well be that of another station's machine.
        is_guess = asset.is_numbered_at_station and not (asset.station_id and "station" in values)
        if is_guess and (asset.station_id or "station" in values):
            surprising |= changed.keys()
        if surprises := [text for key, text in changed.items() if key in surprising]:
            self.summary.surprise(of_row(record, f"{label}. {'; '.join(surprises)}"))
        return (CHANGED, f"{label}. {'; '.join(changed.values())}") if changed else (SKIPPED, label)

    def _change_passport(self, asset: Asset, typed: dict[str, Any]) -> dict[str, str]:
        clean_passport(self.rulebook, self.rulebook.kinds[asset.kind].passport, typed)
        present = parse_passport(
            self.rulebook, {k: v for k, v in asset.passport.items() if k in typed}
        )
        values = {key: value for key, value in typed.items() if _differs(value, present.get(key))}
        id_ = id_for("passport", asset.id, sorted(present.items()), sorted(values.items()))
        earlier = Entry.objects.filter(asset=asset, kind="passport")
        if not values or earlier.filter(uuid=id_, pending__isnull=False).exists():
            return {}
        id_ = uuid4() if earlier.filter(uuid=id_).exists() else id_
        if change_passport(
            id=id_, holder=asset, values=values, reason=self.basis, **self.authored
        ).signers:
            self.summary.note(
                gettext("Passport changes that may loosen a limit await a supervisor.")
            )

        def described(key: str) -> str:
            fact, pair = (
                self.rulebook.facts[key],
                (as_stored(each).get(key) for each in (present, values)),
            )
            texts = (None if v is None else value_text(self.rulebook, fact, v) for v in pair)
            return old_and_new(fact.label, *texts)

        return {key: described(key) for key in values}

    def exported(self, rows: QuerySet[Asset]) -> Iterator[dict[str, object]]:
        for asset in rows.select_related("unit", "line", "station").iterator(500):
            place = {key: str(getattr(asset, key) or "") for key in ("unit", "line", "station")}
            own = {key: getattr(asset, key) for key in ("kind", "number", "name", "status")}
            passport = still_valid(asset.passport, partial(parse_passport, self.rulebook))
            yield own | place | parse_passport(self.rulebook, passport)


def _is_worded(number: str) -> bool:
    return bool(SENTENCE.match(number)) or (len(number) > 3 and not DIGIT.search(number))


def _differs(new: object, old: Any) -> bool:
    """A year alone says nothing against a whole date of that year."""
    return not (new == old or (isinstance(new, RoughDate) and old and new.covers(old)))
