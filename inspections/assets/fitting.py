"""Fit a part or remove it. Each move is an entry, and opens or closes a placement."""

from datetime import datetime
from uuid import UUID

from django.db.models import Max, Q, Value
from django.db.models.functions import Greatest
from django.utils.translation import gettext as _

from inspections.assets.registration import WHERE, require_not_scrapped, save_with_parts
from inspections.defects.models import Defect, Hold
from inspections.errors import Refused
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Submission
from inspections.journal.labels import subject_of
from inspections.journal.models import Entry, Placement
from inspections.journal.models.entries import REMOVAL
from inspections.journal.placements import MAX_POSITION, positions_of
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.follow_ups import owe_after_change
from inspections.readiness.permits import end_permits
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def fit_part(
    *, id: UUID, part: Asset, parent: Asset, position: int, author: Person, now: datetime
) -> Entry:
    details = FittingEntry.Details(parent=parent.id, position=position)

    def submission(tx: JournalTransaction) -> Submission:
        tx.access.require(FittingEntry.right, tx.assets[parent.id])
        return Submission(FittingEntry, id, part, details)

    return submit(submission, by=author, now=now, assets=[part, parent])


def remove_part(*, id: UUID, part: Asset, reason: str, author: Person, now: datetime) -> Entry:
    """The part takes its defects with it."""
    return submit(Submission(RemovalEntry, id, part, remark=reason), by=author, now=now)


class PartMove(EntryKind):
    """What a fitting and a removal share. Neither waits for a signature."""

    right = Right.REGISTER

    class Details(EntryDetails):
        parent: int = later()
        position: int = later()

    details: Details

    def timeline_note(self) -> str:
        return subject_of(self.entry)


class FittingEntry(PartMove):
    key = "fitting"

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        part, parent = tx.asset_of(self.entry), tx.assets[self.details.parent]
        position = self.details.position
        require_suitable(tx, part, parent, "part")
        if part.parent:
            raise InputError.at("part", _("This part is fitted elsewhere. Remove it first."))
        require_position(tx, parent, position, "position")
        if any(other.position == position for other in parent.fitted):
            raise InputError.at("position", _("This position is taken."))
        self.entry.asset_was = asset_as_it_stands(
            Asset(kind=part.kind, number=part.number, parent=parent, position=position)
        )

    def record(self, tx: JournalTransaction) -> None:
        part, parent = tx.asset_of(self.entry), tx.assets[self.details.parent]
        position = self.details.position
        # A write that waited for the lock carries an earlier time than the one that it waited for.
        earlier = Placement.objects.filter(Q(part=part) | Q(parent=parent, position=position))
        since = max(tx.now, earlier.aggregate(last=Max("removed_at"))["last"] or tx.now)
        Placement.objects.create(
            part=part, parent=parent, position=position, fitted_at=since, fitted_by=self.entry
        )
        _note_change(tx, parent, self.entry)
        part.head = parent.head or parent
        where = {name: getattr(parent, name) for name in WHERE}
        save_with_parts(tx, part, {"parent": parent, "position": position, **where})


class RemovalEntry(PartMove):
    key = REMOVAL
    # Set by a swap or re-forming in which the part only changes its position in the same parent.
    is_returning = False

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        part = tx.asset_of(self.entry)
        if part.parent_id is None or part.position is None:
            raise not_fitted()
        self.details.parent, self.details.position = part.parent_id, part.position

    def record(self, tx: JournalTransaction) -> None:
        part = tx.asset_of(self.entry)
        if not self.is_returning and _shares_a_block(tx, tx.assets[self.details.parent]):
            Hold.objects.create(asset=part, entry=self.entry)
        detach(tx, part, self.entry)

    def hold_text(self) -> str:
        text = _("Taken off %(parent)s while that had an open defect or was held.")
        return text % {"parent": self.entry.asset_was["parent_number"]}


def moves_in(parent: Asset) -> Q:
    """The entries by which parts were fitted to this asset, or removed from it."""
    return Q(kind__in=[FittingEntry.key, RemovalEntry.key], details__parent=parent.id)


def require_suitable(tx: JournalTransaction, part: Asset, parent: Asset, field: str) -> None:
    kind = tx.rulebook.kinds.get(parent.kind)
    if kind is None or part.kind not in kind.parts or parent in part.with_parts():
        raise InputError.at(field, _("This part does not fit this kind of asset."))
    require_not_scrapped(part, parent)


def require_position(tx: JournalTransaction, parent: Asset, position: int, field: str) -> None:
    last = positions_of(parent, tx.rulebook) or MAX_POSITION
    if not 1 <= position <= last:
        raise InputError.at(field, _("Positions run from 1 to %(n)s.") % {"n": last})


def not_fitted() -> Refused:
    return Refused("not_fitted", _("This asset is not fitted to anything."))


def _shares_a_block(tx: JournalTransaction, whole: Asset) -> bool:
    """True if parts that leave `whole` must be held, as after a train's failed brake test."""
    kind = tx.rulebook.kinds[whole.kind]
    # What a formation check found is about the formation, which is what is changing.
    of_formation = Q(family__in=list(kind.after_change))
    return kind.parts_share_blocks and (
        Defect.objects.filter(~of_formation, asset=whole, closed_by=None).exists()
        or Hold.objects.filter(~of_formation, asset=whole, lifted_by=None).exists()
    )


def detach(tx: JournalTransaction, part: Asset, cause: Entry) -> None:
    if part.parent:
        Placement.objects.filter(part=part, removed_at=None).update(
            removed_at=Greatest("fitted_at", Value(tx.now)), removed_by=cause
        )
        _note_change(tx, part.parent, cause)
    part.head = None
    # Not judged again: off its vehicle it has no limits of its own, and fitting it will judge it.
    save_with_parts(tx, part, {"parent": None, "position": None}, judge=False)


def _note_change(tx: JournalTransaction, parent: Asset, cause: Entry) -> None:
    """End the permits of the old formation, and owe its checks again."""
    end_permits(tx, parent)
    owe_after_change(tx, parent, cause)
