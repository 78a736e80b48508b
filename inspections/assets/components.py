"""Fit a component by its serial number: a new one is registered, and an old one is taken off."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.assets.fitting import fit_part
from inspections.assets.registration import WHERE, add_to_register
from inspections.assets.swaps import swap_parts
from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction, writing
from inspections.register.identity import one_named
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.rulebook import TYPE
from inspections.rules.schema import Right


def fit_component(
    *,
    id: UUID,
    whole: Asset,
    position: int,
    number: str,
    author: Person,
    now: datetime,
    type: str = "",
    reason: str = "",
) -> Entry:
    with writing(by=author, now=now, assets=[whole]) as tx:
        whole = tx.assets[whole.id]
        tx.access.require(Right.REGISTER, whole)
        if (kind := tx.rulebook.kinds[whole.kind].component_at(position)) is None:
            raise InputError.at("position", _("This is not a position for a component."))
        part = one_named(Asset.objects.filter(kind=kind), number, "number")
        present = next((each for each in whole.fitted if each.position == position), None)
        if part and part == present:
            if retried := Entry.objects.filter(uuid=id, author=author).first():
                return retried
            raise Refused("fitted", _("This component is already in that position."))
        if present and not reason.strip():
            raise InputError.at("reason", _("Give the reason for replacing the one that is there."))
        part = _spare(tx, part) if part else _register(tx, whole, kind, number, type)
        if present:
            return swap_parts(
                id=id, part=present, other=part, reason=reason, author=author, now=now
            )
        return fit_part(
            id=id,
            part=part,
            parent=whole,
            position=position,
            author=author,
            now=now,
            reason=reason.strip(),
        )


def _spare(tx: JournalTransaction, part: Asset) -> Asset:
    """A slip in a serial number must not take a component out of another car."""
    if not tx.access.may(Right.REGISTER, part):
        raise InputError.at("number", _("A component with this number belongs to another unit."))
    if part.parent:
        message = _(
            "This one is on record in %(asset)s. If that was a slip, annul that entry. "
            "If it has really moved, take it off there first."
        )
        raise InputError.at("number", message % {"asset": asset_label(tx.rulebook, part.parent)})
    return part


def _register(tx: JournalTransaction, whole: Asset, kind: str, number: str, type: str) -> Asset:
    where = {name: getattr(whole, name) for name in WHERE}
    passport = {TYPE: type} if type else {}
    return add_to_register(tx, {"kind": kind, "number": number, "passport": passport, **where})
