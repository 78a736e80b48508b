"""Which asset a row of readings is about: by its number, or by where it stood on that date."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import cache

from django.db.models import F
from django.utils.translation import gettext as _

from inspections.imports import names
from inspections.imports.importers import Importer
from inspections.journal.models import Placement
from inspections.register.dates import date_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.tables.profiles import position_in
from inspections.tables.records import Record
from inspections.tables.targets import wholes_of


class Subjects:
    def __init__(self, importer: Importer, kinds: Sequence[str]) -> None:
        self.importer, self.assets = importer, names.Assets(importer, kinds)
        self._by_id = {asset.id: asset for asset in self.assets.rows}
        self._numbered = cache(self.assets.require)
        self._wholes = cache(lambda: names.Assets(importer, wholes_of(importer.rulebook, kinds)))
        self._stays = cache(self._stays_in)

    def of(self, record: Record) -> Asset:
        number, parent, position = (
            record.get(f"record.{key}") for key in ("asset", "parent", "position")
        )
        if number is not None:
            asset = self._numbered(
                number, "asset", record.get("record.station"), record.get("record.line")
            )
            if parent is not None and position is not None:
                self._compare(asset, record)
            return asset
        if parent is None or position is None:
            lacking = "asset" if parent is position else "parent" if parent is None else "position"
            raise InputError.at(lacking, _("This field is required."))
        return self._at_its_place(record)

    def _place(self, record: Record) -> tuple[Asset, int]:
        whole = self._wholes().require(record.get("record.parent"), "parent")
        if (position := position_in(record.get("record.position"))) is None:
            raise InputError.at("position", _("Expected a whole number."))
        return whole, position

    def _stays_in(self, whole: Asset, position: int) -> list[Placement]:
        stays = Placement.objects.filter(parent=whole, position=position).select_related("part")
        return list(stays.exclude(removed_at=F("fitted_at")).order_by("fitted_at"))

    def _there(self, stays: list[Placement], day: date) -> list[Asset]:
        """With no time of day, all that stood there on that date."""
        start, end = self.importer.moment(day), self.importer.moment(day, late=True)
        found = (s for s in stays if s.fitted_at <= end and (s.removed_at or end) >= start)
        return list(dict.fromkeys(s.part for s in found if s.removed_at != start))

    def _at_its_place(self, record: Record) -> Asset:
        (whole, position), day = self._place(record), record.get("record.date")
        stays = self._stays(whole, position)
        found = self._there(stays, day)
        words = {
            "whole": asset_label(self.importer.rulebook, whole),
            "position": position,
            "date": date_text(day.date() if isinstance(day, datetime) else day),
            "names": ", ".join(map(str, found)),
        }
        if len(found) > 1:
            message = _(
                "%(whole)s had %(names)s in position %(position)s on %(date)s. "
                "Give the time of day, or the part’s own number."
            )
            raise InputError.at("position", message % words)
        if not found and stays and stays[0].fitted_at > self.importer.moment(day):
            message = _(
                "%(whole)s: some readings are older than the record of its parts. "
                "They go to the parts that were first recorded in it."
            )
            self.importer.summary.surprise(message % words)
            found = [stays[0].part]
        if not found:
            message = _("%(whole)s had nothing on record in position %(position)s on %(date)s.")
            raise InputError.at("position", message % words)
        if found[0].id not in self._by_id:
            raise names.not_known(found[0].number, "position")
        return self._by_id[found[0].id]

    def _compare(self, asset: Asset, record: Record) -> None:
        """Its own number decides, but a place that disagrees with it may show a slip."""
        try:
            whole, position = self._place(record)
        except InputError:
            return
        found = self._there(self._stays(whole, position), record.get("record.date"))
        if found and asset not in found:
            message = _(
                "Row %(row)s is taken for № %(number)s, but the register had № %(other)s in "
                "%(whole)s, position %(position)s."
            )
            words = {"row": record.place, "number": asset, "other": found[0], "position": position}
            label = asset_label(self.importer.rulebook, whole)
            self.importer.summary.doubt(message % (words | {"whole": label}))
