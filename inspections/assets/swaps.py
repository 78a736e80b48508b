"""Swap two parts, or re-form a train. Each is carried out as removals and fittings."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.assets.fitting import (
    Move,
    PartMove,
    is_relied_on,
    not_fitted,
    require_position,
    require_suitable,
    take_moves_back,
    write_moves,
)
from inspections.assets.redating import date_back, require_unmoved_since
from inspections.defects.findings import place_again
from inspections.defects.inherited_holds import lift_if_gone_before
from inspections.journal.dates import refuse_future
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Fact, Submission, filled, kind_of
from inspections.journal.models import Entry
from inspections.journal.placements import main_parts
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.follow_ups import date_replacements
from inspections.register.dates import time_text
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


class Rearrangement(EntryKind):
    """Leads a sheet of removals and fittings, which it writes at once.

    Nobody signs it unless it is dated back. The parts then still change places at once, and the
    signature moves the date.
    """

    right = Right.REGISTER
    can_be_annulled = True

    class Details(EntryDetails):
        was: str = later()
        became: str = later()

    details: Details
    moves: list[Move]  # set by `prepare`

    def settle_date(self, tx: JournalTransaction) -> None:
        entry = self.entry
        refuse_future("moved_at", entry)
        entry.signers = tx.second_signers if entry.performed_at < tx.now else []
        if entry.signers:
            parts = [tx.assets[move.part] for move in self.moves]
            places = [(m.parent, m.position) for m in self.moves] + [
                (p.parent_id, p.position) for p in parts
            ]
            taken = [(parent, position) for parent, position in places if parent and position]
            require_unmoved_since(entry.performed_at, [part.id for part in parts], taken)
            self.details.locks = sorted(
                {*(part.id for part in parts), *(parent for parent, _position in taken)}
            )

    def record(self, tx: JournalTransaction) -> None:
        write_moves(tx, self.moves, self.entry)

    def apply(self, tx: JournalTransaction) -> None:
        if self.entry.performed_at < self.entry.recorded_at:
            steps = self.steps()
            places = [(step.details.parent, step.details.position) for step in steps]
            entries = [step.entry for step in steps]
            require_unmoved_since(
                self.entry.performed_at, [e.asset_ids[0] for e in entries], places, entries
            )
            date_back(tx, entries, self.entry.performed_at)
            date_replacements(tx, entries, self.entry.performed_at)
            lift_if_gone_before(entries, self.entry.performed_at, self.entry)
            place_again(tx, {parent for parent, _at in places}, self.entry.performed_at, self.entry)

    def steps(self) -> list[PartMove]:
        own = Entry.objects.filter(sheet=self.entry.sheet, recorded_at=self.entry.recorded_at)
        return [kind for kind in map(kind_of, own.order_by("id")) if isinstance(kind, PartMove)]

    def annulment_needs_two(self, annuller: Person) -> bool:
        steps = [step.entry for step in self.steps()]
        return self.entry.author_id == annuller.id or is_relied_on(steps)

    def annulment_touches(self) -> list[int]:
        return sorted(
            {id_ for step in self.steps() for id_ in (*step.entry.asset_ids, step.details.parent)}
        )

    def undo(self, tx: JournalTransaction) -> None:
        take_moves_back(tx, [step.entry for step in self.steps()], self.annulment)

    def warnings(self) -> Iterator[str]:
        if self.entry.next_role:
            message = _(
                "The parts have changed places. Signing dates that back to %(time)s, and moves "
                "the runs since then."
            )
            yield message % {"time": time_text(self.entry.performed_at)}

    def describe(self) -> Iterator[Fact]:
        return filled((_("Before"), self.details.was), (_("After"), self.details.became))

    def timeline_note(self) -> str:
        return f"{self.details.was or '—'} → {self.details.became or '—'}"


def _dated(moved_at: datetime | None) -> dict[str, Any]:
    return {"performed_at": moved_at} if moved_at else {}


def swap_parts(
    *,
    id: UUID,
    part: Asset,
    other: Asset,
    reason: str,
    author: Person,
    now: datetime,
    moved_at: datetime | None = None,
) -> Entry:
    """`other` takes the part's place, and the part takes the other's or becomes a spare."""
    given = Submission(
        SwapEntry, id, part, SwapEntry.Details(other=other.id), remark=reason, **_dated(moved_at)
    )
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
        require_position(tx, other, part.parent, part.position or 0, "other")
        if other.parent:
            require_suitable(tx, part, other.parent, "other")
            require_position(tx, part, other.parent, other.position or 0, "other")
        self.moves = [
            Move(part.id, other.parent_id, other.position),
            Move(other.id, part.parent_id, part.position),
        ]
        self.details.was, self.details.became = str(part), str(other)
        self.settle_date(tx)


def reform(
    *,
    id: UUID,
    whole: Asset,
    parts: Sequence[Asset],
    reason: str,
    author: Person,
    now: datetime,
    moved_at: datetime | None = None,
) -> Entry:
    """Make these its parts, in this order, taking them from wherever they are."""
    details = ReformingEntry.Details(parts=[part.id for part in parts])
    given = Submission(ReformingEntry, id, whole, details, remark=reason, **_dated(moved_at))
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
            require_position(tx, part, whole, index + 1, f"parts.{index}")
            require_suitable(tx, part, whole, f"parts.{index}")
        present = main_parts(whole, tx.rulebook)
        self.moves = [Move(part.id) for part in present if part not in parts]
        self.moves += (
            Move(part.id, whole.id, position)
            for position, part in enumerate(parts, start=1)
            if (part.parent_id, part.position) != (whole.id, position)
        )
        if not self.moves:
            raise InputError.at("", _("Nothing has changed."))
        self.details.was = ", ".join(map(str, present))
        self.details.became = ", ".join(map(str, parts))
        self.settle_date(tx)
