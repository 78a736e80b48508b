"""Swap two parts, or re-form a train. Each is carried out as removals and fittings."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple
from uuid import UUID, uuid4

from django.utils.translation import gettext as _

from inspections.assets.fitting import (
    FittingEntry,
    PartMove,
    RemovalEntry,
    not_fitted,
    require_position,
    require_suitable,
)
from inspections.journal.details import EntryDetails, later
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.signatures import write_entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


class Move(NamedTuple):
    """By id, since each step reloads the assets. With no parent, the part becomes a spare."""

    part: int
    parent: int | None = None
    position: int | None = None


class Rearrangement(EntryKind):
    """Leads a sheet of removals and fittings, which it writes at once. Nobody signs it."""

    right = Right.REGISTER

    class Details(EntryDetails):
        was: str = later()
        became: str = later()

    details: Details
    moves: list[Move]  # set by `prepare`

    def record(self, tx: JournalTransaction) -> None:
        for move in self.moves:
            if parent := tx.assets[move.part].parent_id:
                given = Submission(RemovalEntry, uuid4(), tx.assets[move.part])
                removal = RemovalEntry(draft_action(tx, given))
                removal.is_returning = parent == move.parent
                self._write_step(tx, removal, given)
        for move in self.moves:
            if move.parent and move.position:
                given = Submission(FittingEntry, uuid4(), tx.assets[move.part])
                fitting = FittingEntry(draft_action(tx, given))
                fitting.details.parent, fitting.details.position = move.parent, move.position
                self._write_step(tx, fitting, given)

    def _write_step(self, tx: JournalTransaction, step: PartMove, given: Submission) -> None:
        step.entry.sheet, step.entry.remark = self.entry.sheet, self.entry.remark
        step.prepare(tx, given)
        write_entry(tx, step)

    def describe(self) -> Iterator[Fact]:
        return filled((_("Before"), self.details.was), (_("After"), self.details.became))

    def timeline_note(self) -> str:
        return f"{self.details.was or '—'} → {self.details.became or '—'}"


def swap_parts(
    *, id: UUID, part: Asset, other: Asset, reason: str, author: Person, now: datetime
) -> Entry:
    """`other` takes the part's place, and the part takes the other's or becomes a spare."""
    given = Submission(SwapEntry, id, part, SwapEntry.Details(other=other.id), remark=reason)
    return submit(given, by=author, now=now, assets=[other])


class SwapEntry(Rearrangement):
    key = "swap"

    class Details(Rearrangement.Details):
        other: int

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        part, other = tx.asset_of(self.entry), tx.assets[self.details.other]
        if part.parent is None:
            raise not_fitted()
        if part == other:
            raise InputError.at("other", _("Choose another part."))
        require_suitable(tx, other, part.parent, "other")
        if other.parent:
            require_suitable(tx, part, other.parent, "other")
        self.moves = [
            Move(part.id, other.parent_id, other.position),
            Move(other.id, part.parent_id, part.position),
        ]
        self.details.was, self.details.became, self.entry.signers = str(part), str(other), []


def reform(
    *, id: UUID, whole: Asset, parts: Sequence[Asset], reason: str, author: Person, now: datetime
) -> Entry:
    """Make these its parts, in this order, taking them from wherever they are."""
    details = ReformingEntry.Details(parts=[part.id for part in parts])
    given = Submission(ReformingEntry, id, whole, details, remark=reason)
    return submit(given, by=author, now=now, assets=parts)


class ReformingEntry(Rearrangement):
    key = "reforming"

    class Details(Rearrangement.Details):
        parts: list[int]

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        whole, parts = tx.asset_of(self.entry), [tx.assets[id_] for id_ in self.details.parts]
        for index, part in enumerate(parts):
            if part in parts[:index]:
                message = _("%(asset)s cannot stand in two places.") % {"asset": part}
                raise InputError.at(f"parts.{index}", message)
            require_position(tx, whole, index + 1, f"parts.{index}")
            require_suitable(tx, part, whole, f"parts.{index}")
        self.moves = [Move(part.id) for part in whole.fitted if part not in parts]
        self.moves += (
            Move(part.id, whole.id, position)
            for position, part in enumerate(parts, start=1)
            if (part.parent_id, part.position) != (whole.id, position)
        )
        if not self.moves:
            raise InputError.at("", _("Nothing has changed."))
        self.details.was = ", ".join(map(str, whole.fitted))
        self.details.became, self.entry.signers = ", ".join(map(str, parts)), []
