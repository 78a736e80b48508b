"""Changes to assets. Those that can move a limit have the latest readings judged again."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import Field

from inspections.deadlines.schedule import refresh_deadlines
from inspections.defects.rejudgement import rejudge
from inspections.errors import Refused
from inspections.journal.details import EntryDetails
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.models.entries import TRANSFER
from inspections.journal.transaction import JournalTransaction, writing
from inspections.register.access import access_of
from inspections.register.changes import require_known, save_logged
from inspections.register.models import Asset, Change, Person, Unit
from inspections.register.passports import clean_passport
from inspections.rules.errors import InputError
from inspections.rules.names import match_key
from inspections.rules.schema import Right

WHERE = ("unit", "line", "station", "responsible")  # a part is where its parent is


def register_asset(*, values: Mapping[str, Any], by: Person, now: datetime) -> Asset:
    """`values` holds kind, number and unit, and may hold name, line, station and passport."""
    with writing(by=by, now=now, units=[values["unit"]]) as tx:
        asset = add_to_register(tx, values)
        refresh_deadlines([asset], metro=tx.metro, now=now)
        return asset


def add_to_register(
    tx: JournalTransaction, values: Mapping[str, Any], checked: Collection[str] = ()
) -> Asset:
    """The caller must hold the unit's lock, and work out the new asset's deadlines afterwards."""
    tx.access.require(Right.REGISTER, values["unit"])
    require_known("kind", values["kind"], tx.rulebook.kinds)
    keys = tx.rulebook.kinds[values["kind"]].passport
    passport = clean_passport(tx.rulebook, keys, values.get("passport", {}))
    values = {**values, "passport": with_changes({}, passport)}
    return save_logged(
        Asset(), values, unit=values["unit"], by=tx.access.person, now=tx.now, checked=checked
    )


def update_asset(*, asset: Asset, changes: Mapping[str, Any], by: Person, now: datetime) -> Asset:
    """Rename, store or move an asset. Its parts, history and defects go with it."""
    units = [changes["unit"]] if "unit" in changes else []
    with writing(by=by, now=now, assets=[asset], units=units) as tx:
        asset = tx.assets[asset.id]
        for target in (asset, *units):
            tx.access.require(Right.REGISTER, target)
        require_not_scrapped(asset)
        for name, value in changes.items():
            if name not in ("number", "name", "status", *WHERE) or value == Asset.Status.SCRAPPED:
                raise InputError.at(name, _("This cannot be changed here."))
            if name in WHERE and asset.parent and value != getattr(asset, name):
                raise InputError.at(name, _("A fitted part moves only with its parent."))
        if changes.get("number", asset.number) != asset.number:
            _refuse_anothers_number(tx, asset, changes["number"])
        save_with_parts(tx, asset, changes)
        responsible = changes.get("responsible")
        if responsible and not access_of(responsible, now, tx.metro).posts(over=asset):
            raise InputError.at("responsible", _("This person holds no post over this asset."))
        return tx.assets[asset.id]


def _refuse_anothers_number(tx: JournalTransaction, asset: Asset, number: str) -> None:
    """A signer who could exchange two numbers could release one asset on the other's records."""
    if not any(tx.rulebook.can_sign(held.post) for held in tx.access.appointments):
        return
    renumbered = Change.objects.filter(record="asset", before__has_key="number")
    former = [
        id_
        for id_, before in renumbered.exclude(record_id=asset.id).values_list("record_id", "before")
        if match_key(before["number"]) == match_key(number)
    ]
    in_use = Asset.objects.filter(id__in=former, kind=asset.kind, entry__isnull=False)
    if other := in_use.exclude(status=Asset.Status.SCRAPPED).first():
        message = _(
            "%(asset)s had this number. Only an administrator who does not sign can give it."
        )
        raise InputError.at("number", message % {"asset": other})


def save_with_parts(
    tx: JournalTransaction, asset: Asset, changes: Mapping[str, Any], *, judge: bool = True
) -> None:
    by, now, members = tx.access.person, tx.now, asset.with_parts()
    if (unit := changes.get("unit", asset.unit)) != asset.unit:
        _record_transfer(tx, members, unit)
    save_logged(asset, changes, unit=unit, by=by, now=now)
    for part in members[1:]:
        part.head = asset.head or asset
        where = {name: getattr(asset, name) for name in WHERE}
        save_logged(part, where, unit=asset.unit, by=by, now=now)
    tx.reload_assets()
    members = [tx.assets[member.id] for member in members]
    if judge:
        rejudge(tx, members)
    refresh_deadlines(members, metro=tx.metro, now=now)


def _record_transfer(tx: JournalTransaction, members: list[Asset], unit: Unit) -> None:
    """Write an entry for each member, so that every passport shows where its asset has been."""
    details = TransferEntry.Details(old_unit=str(members[0].unit), new_unit=str(unit))
    entries = [draft_action(tx, Submission(TransferEntry, uuid4(), m, details)) for m in members]
    for entry in entries:
        entry.sheet, entry.signers = entries[0].uuid, []
    tx.write(entries)


class TransferEntry(EntryKind):
    """Only tells of a move to another unit, which `save_with_parts` makes."""

    key, right = TRANSFER, Right.REGISTER
    instead = gettext_lazy("Move the asset back to its unit.")

    class Details(EntryDetails):
        old_unit: str = Field(validation_alias="from", serialization_alias="from")
        new_unit: str = Field(validation_alias="to", serialization_alias="to")

    details: Details

    def describe(self) -> Iterator[Fact]:
        yield _("Moved from"), self.details.old_unit
        yield _("Moved to"), self.details.new_unit

    def timeline_note(self) -> str:
        return f"{self.details.old_unit} → {self.details.new_unit}"


def with_changes(passport: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**passport, **changes}.items() if value is not None}


def require_not_scrapped(*assets: Asset) -> None:
    if any(asset.status == Asset.Status.SCRAPPED for asset in assets):
        raise Refused("scrapped", _("This asset has been scrapped."))
