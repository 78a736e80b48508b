"""Fit a part or remove it. Each move is an entry, and opens or closes a placement."""

from datetime import datetime
from typing import NamedTuple
from uuid import UUID, uuid4

from django.db.models import F, Max, Q, Value
from django.db.models.functions import Greatest
from django.utils.translation import gettext as _

from inspections.assets.redating import date_back
from inspections.assets.registration import WHERE, require_not_scrapped, save_with_parts
from inspections.deadlines.models import Run
from inspections.defects.findings import place_again, withdraw_findings
from inspections.defects.inherited_holds import hold_if_suspect
from inspections.defects.models import Defect, Hold
from inspections.errors import Refused
from inspections.journal.details import EntryDetails, later
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import Content, EntryKind, Submission
from inspections.journal.labels import subject_of
from inspections.journal.models import Entry, Placement
from inspections.journal.models.entries import ANNULMENT, REJUDGEMENT, REMOVAL
from inspections.journal.placements import MAX_POSITION, positions_of, vacated_positions
from inspections.journal.signatures import write_entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.follow_ups import owe_after_change, owe_after_replacement
from inspections.readiness.models import FollowUp
from inspections.readiness.permits import end_permits
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def fit_part(
    *,
    id: UUID,
    part: Asset,
    parent: Asset,
    position: int,
    author: Person,
    now: datetime,
    reason: str = "",
) -> Entry:
    """A `reason` says that a component replaces one which was never on record."""
    details = FittingEntry.Details(parent=parent.id, position=position)
    told: Content = {"remark": reason} if reason else {}

    def submission(tx: JournalTransaction) -> Submission:
        tx.access.require(FittingEntry.right, tx.assets[parent.id])
        return Submission(FittingEntry, id, part, details, **told)

    return submit(submission, by=author, now=now, assets=[part, parent])


def remove_part(*, id: UUID, part: Asset, reason: str, author: Person, now: datetime) -> Entry:
    """The part takes its defects with it."""
    return submit(Submission(RemovalEntry, id, part, remark=reason), by=author, now=now)


class PartMove(EntryKind):
    """What a fitting and a removal share. Neither waits for a signature."""

    right = Right.REGISTER
    can_be_annulled = True

    class Details(EntryDetails):
        parent: int = later()
        position: int = later()

    details: Details

    def why_not_annulled(self) -> str:
        is_step = self.entry.sheet != self.entry.uuid
        return _("This is one step of another entry. Annul that one.") if is_step else ""

    def annulment_needs_two(self, annuller: Person) -> bool:
        return self.entry.author_id == annuller.id or is_relied_on([self.entry])

    def annulment_touches(self) -> list[int]:
        return [self.details.parent]

    def undo(self, tx: JournalTransaction) -> None:
        take_moves_back(tx, [self.entry], self.annulment)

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
        require_position(tx, part, parent, position, "position")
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
        has_own_reason = self.entry.remark and self.entry.sheet == self.entry.uuid
        if has_own_reason or position in vacated_positions(parent, tx.rulebook):
            owe_after_replacement(tx, parent, self.entry)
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
        if not self.is_returning:
            hold_if_suspect(tx, self.entry, tx.assets[self.details.parent])
        detach(tx, part, self.entry)

    def hold_text(self) -> str:
        text = _("Taken off %(parent)s while that had an open defect or was held.")
        text %= {"parent": self.entry.asset_was["parent_number"]}
        if numbers := ", ".join(f"№ {id_}" for id_ in self.entry.hold.defects):
            text += " " + _("It stands for defect %(numbers)s.") % {"numbers": numbers}
        return text


class Move(NamedTuple):
    """By id, since each step reloads the assets. With no parent, the part becomes a spare."""

    part: int
    parent: int | None = None
    position: int | None = None


def write_moves(tx: JournalTransaction, moves: list[Move], cause: Entry) -> list[Entry]:
    """All the removals and then all the fittings, as steps on the sheet of their cause."""
    steps: list[Entry] = []

    def write(step: PartMove, given: Submission) -> None:
        step.entry.sheet, step.entry.remark = cause.sheet, cause.remark
        step.prepare(tx, given)
        write_entry(tx, step)
        steps.append(step.entry)

    for move in moves:
        if parent := tx.assets[move.part].parent_id:
            given = Submission(RemovalEntry, uuid4(), tx.assets[move.part])
            removal = RemovalEntry(draft_action(tx, given))
            # After an annulment it was never there.
            removal.is_returning = parent == move.parent or cause.kind == ANNULMENT
            write(removal, given)
    for move in moves:
        if move.parent and move.position:
            given = Submission(FittingEntry, uuid4(), tx.assets[move.part])
            fitting = FittingEntry(draft_action(tx, given))
            fitting.details.parent, fitting.details.position = move.parent, move.position
            write(fitting, given)
    return steps


class MovedSince(Refused):
    def __init__(self, part: Asset) -> None:
        message = _("%(asset)s has been moved since. Annul that move first.") % {"asset": part}
        super().__init__("moved_since", message)


def take_moves_back(tx: JournalTransaction, steps: list[Entry], annulment: Entry) -> None:
    """Put the parts back as of the moment that they were moved, with the runs since."""
    closed = list(Placement.objects.filter(removed_by__in=steps))
    opened = list(Placement.objects.filter(fitted_by__in=steps))
    moments = [
        *(each.removed_at for each in closed if each.removed_at),
        *(each.fitted_at for each in opened),
    ]
    if not moments:
        return
    put = {each.part_id: Move(each.part_id, each.parent_id, each.position) for each in opened}
    back = {each.part_id: Move(each.part_id) for each in opened}
    back |= {each.part_id: Move(each.part_id, each.parent_id, each.position) for each in closed}
    concerned = Q(part__in=list(back))
    for each in (*closed, *opened):
        concerned |= Q(parent=each.parent_id, position=each.position)
    # A move that was itself annulled has left only stays of no length, and the same parts.
    for stay in Placement.objects.filter(concerned).exclude(removed_at=F("fitted_at")):
        is_as_put = put.get(stay.part_id) == (stay.part_id, stay.parent_id, stay.position)
        if (
            stay not in closed
            and not is_as_put
            and (stay.removed_at is None or stay.removed_at > min(moments))
        ):
            raise MovedSince(stay.part)
    for part, move in put.items():
        if tx.assets[part].parent_id != move.parent:
            raise MovedSince(tx.assets[part])

    # What the wrong place opened goes with it: holds, and readings judged there.
    members = [member.id for part in back for member in tx.assets[part].with_parts()]
    same_write = {"recorded_at": steps[0].recorded_at, "id__gt": steps[0].id}
    judged = Entry.objects.filter(asset__in=members, kind=REJUDGEMENT, **same_write)
    withdraw_findings(tx, [*steps, *judged], annulment)
    steps_back = write_moves(tx, list(back.values()), annulment)
    date_back(tx, steps_back, max(moments))
    # No component was replaced after all, and none is missing where none ever stood.
    for parent in {each.parent_id for each in (*closed, *opened)}:
        kind = tx.rulebook.kinds[tx.assets[parent].kind]
        owed = {key for each in kind.components.values() for key in each.after_replacement}
        FollowUp.objects.filter(entry__in=[*steps, *steps_back], procedure__in=owed).delete()
        _note_vacancies(tx, tx.assets[parent])
    place_again(tx, {each.parent_id for each in (*closed, *opened)}, max(moments), annulment)


def is_relied_on(steps: list[Entry]) -> bool:
    """True if taking these back would take running off a part, or a part away from a block."""
    parts = [id_ for step in steps for id_ in step.asset_ids]
    stays = Placement.objects.filter(Q(fitted_by__in=steps) | Q(removed_by__in=steps))
    wholes = Asset.objects.filter(id__in=stays.values("parent")).values_list("id", "head")
    above = {id_ for ids in wholes for id_ in ids if id_}
    return (
        Run.objects.filter(asset__in=parts, ended_at__gt=steps[0].recorded_at).exists()
        or Defect.objects.filter(asset__in=above, closed_by=None).exists()
        or Hold.objects.filter(asset__in=above, lifted_by=None).exists()
    )


def moves_in(parent: Asset) -> Q:
    """The entries by which parts were fitted to this asset, or removed from it."""
    return Q(kind__in=[FittingEntry.key, RemovalEntry.key], details__parent=parent.id)


def require_suitable(tx: JournalTransaction, part: Asset, parent: Asset, field: str) -> None:
    kind = tx.rulebook.kinds.get(parent.kind)
    if (
        kind is None
        or part.kind not in (*kind.parts, *kind.components)
        or parent in part.with_parts()
    ):
        raise InputError.at(field, _("This part does not fit this kind of asset."))
    require_not_scrapped(part, parent)


def require_position(
    tx: JournalTransaction, part: Asset, parent: Asset, position: int, field: str
) -> None:
    kind, last = tx.rulebook.kinds[parent.kind], positions_of(parent, tx.rulebook) or MAX_POSITION
    if part.kind in kind.components:
        if kind.component_at(position) != part.kind:
            raise InputError.at(field, _("This position is for another kind of part."))
    elif not 1 <= position <= last or kind.component_at(position):
        raise InputError.at(field, _("Positions run from 1 to %(n)s.") % {"n": last})


def not_fitted() -> Refused:
    return Refused("not_fitted", _("This asset is not fitted to anything."))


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
    _note_vacancies(tx, parent)


def _note_vacancies(tx: JournalTransaction, parent: Asset) -> None:
    """Or taking off a faulty motor would free its car, with no motor in it."""
    kind = tx.rulebook.kinds.get(parent.kind)
    if not (
        places := [p for each in kind.components.values() for p in each.positions] if kind else []
    ):
        return
    stays = Placement.objects.filter(parent=parent, position__in=places)
    ends = list(stays.exclude(removed_at=F("fitted_at")).values_list("position", "removed_at"))
    empty = {place for place, _end in ends} - {place for place, end in ends if end is None}
    if (vacated := " ".join(map(str, sorted(empty)))) != parent.vacated:
        parent.vacated = vacated
        Asset.objects.filter(id=parent.id).update(vacated=vacated)
