"""Fit, remove, swap and re-form. Each move is an entry, and opens or closes a placement."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple
from uuid import UUID, uuid4

from django.db.models import Max, Q, Value
from django.db.models.functions import Greatest
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.assets import WHERE, require_not_scrapped, save_with_parts
from inspections.journal.follow_ups import owe_after_change
from inspections.journal.models import Defect, Entry, Hold, Placement
from inspections.journal.permits import end_permits
from inspections.journal.placements import MAX_POSITION, positions_of
from inspections.journal.work import Work, writing
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


class Move(NamedTuple):
    """By id, since each step reloads the assets. With no parent, the part becomes a spare."""

    part: int
    parent: int | None = None
    position: int | None = None


def fit_part(
    *, id: UUID, part: Asset, parent: Asset, position: int, author: Person, now: datetime
) -> Entry:
    with writing(by=author, now=now, assets=[part, parent]) as work:
        work.access.require(Right.REGISTER, work.assets[parent.id])
        details = {"parent": parent.id, "position": position}
        entry = work.draft_action("fitting", id, part, Right.REGISTER, details=details)
        if first := work.retried(entry):
            return first
        _require_suitable(work, work.assets[part.id], work.assets[parent.id], "part")
        _fit(work, entry)
        return entry


def remove_part(*, id: UUID, part: Asset, reason: str, author: Person, now: datetime) -> Entry:
    """The part takes its defects with it."""
    with writing(by=author, now=now, assets=[part]) as work:
        entry = work.draft_action("removal", id, part, Right.REGISTER, remark=reason)
        if first := work.retried(entry):
            return first
        _remove(work, entry, returning=False)
        return entry


def swap_parts(
    *, id: UUID, part: Asset, other: Asset, reason: str, author: Person, now: datetime
) -> Entry:
    """`other` takes the part's place, and the part takes the other's or becomes a spare."""
    with writing(by=author, now=now, assets=[part, other]) as work:
        content = {"remark": reason, "details": {"other": other.id}}
        entry = work.draft_action("swap", id, part, Right.REGISTER, **content)
        if first := work.retried(entry):
            return first
        part, other = work.assets[part.id], work.assets[other.id]
        if part.parent is None:
            raise _not_fitted()
        if part == other:
            raise InputError.at("other", _("Choose another part."))
        _require_suitable(work, other, part.parent, "other")
        if other.parent:
            _require_suitable(work, part, other.parent, "other")
        moves = [
            Move(part.id, other.parent_id, other.position),
            Move(other.id, part.parent_id, part.position),
        ]
        entry.details |= {"was": str(part), "became": str(other)}
        _carry_out(work, moves, entry)
        return entry


def reform(
    *, id: UUID, whole: Asset, parts: Sequence[Asset], reason: str, author: Person, now: datetime
) -> Entry:
    """Make these its parts, in this order, taking them from wherever they are."""
    with writing(by=author, now=now, assets=[whole, *parts]) as work:
        ids = [part.id for part in parts]
        content = {"remark": reason, "details": {"parts": ids}}
        entry = work.draft_action("reforming", id, whole, Right.REGISTER, **content)
        if first := work.retried(entry):
            return first
        whole, parts = work.assets[whole.id], [work.assets[part] for part in ids]
        for index, part in enumerate(parts):
            if part in parts[:index]:
                message = _("%(asset)s cannot stand in two places.") % {"asset": part}
                raise InputError.at(f"parts.{index}", message)
            _require_position(work, whole, index + 1, f"parts.{index}")
            _require_suitable(work, part, whole, f"parts.{index}")
        moves = [Move(part.id) for part in whole.fitted if part not in parts]
        moves += (
            Move(part.id, whole.id, position)
            for position, part in enumerate(parts, start=1)
            if (part.parent_id, part.position) != (whole.id, position)
        )
        if not moves:
            raise InputError.at("", _("Nothing has changed."))
        entry.details |= {
            "was": ", ".join(map(str, whole.fitted)),
            "became": ", ".join(map(str, parts)),
        }
        _carry_out(work, moves, entry)
        return entry


def _carry_out(work: Work, moves: list[Move], lead: Entry) -> None:
    def draft(kind: str, move: Move) -> Entry:
        entry = work.draft_action(kind, uuid4(), work.assets[move.part], Right.REGISTER)
        entry.sheet, entry.remark = lead.sheet, lead.remark
        return entry

    lead.signers = []
    work.write([lead])
    for move in moves:
        if parent := work.assets[move.part].parent_id:
            _remove(work, draft("removal", move), returning=parent == move.parent)
    for move in moves:
        if move.parent:
            entry = draft("fitting", move)
            entry.details = {"parent": move.parent, "position": move.position}
            _fit(work, entry)


def _require_suitable(work: Work, part: Asset, parent: Asset, field: str) -> None:
    kind = work.rulebook.kinds.get(parent.kind)
    if kind is None or part.kind not in kind.parts or parent in part.with_parts():
        raise InputError.at(field, _("This part does not fit this kind of asset."))
    require_not_scrapped(part, parent)


def _require_position(work: Work, parent: Asset, position: int, field: str) -> None:
    last = positions_of(parent, work.rulebook) or MAX_POSITION
    if not 1 <= position <= last:
        raise InputError.at(field, _("Positions run from 1 to %(n)s.") % {"n": last})


def _fit(work: Work, entry: Entry) -> None:
    part, parent = work.asset_of(entry), work.assets[entry.details["parent"]]
    position = entry.details["position"]
    if part.parent:
        raise InputError.at("part", _("This part is fitted elsewhere. Remove it first."))
    _require_position(work, parent, position, "position")
    if any(other.position == position for other in parent.fitted):
        raise InputError.at("position", _("This position is taken."))
    entry.asset_was = asset_as_it_stands(
        Asset(kind=part.kind, number=part.number, parent=parent, position=position)
    )
    work.write([entry])
    # A write that waited for the lock carries an earlier time than the one that it waited for.
    earlier = Placement.objects.filter(Q(part=part) | Q(parent=parent, position=position))
    since = max(work.now, earlier.aggregate(last=Max("removed_at"))["last"] or work.now)
    Placement.objects.create(
        part=part, parent=parent, position=position, fitted_at=since, fitted_by=entry
    )
    _note_change(work, parent, entry)
    part.head = parent.head or parent
    where = {name: getattr(parent, name) for name in WHERE}
    save_with_parts(work, part, {"parent": parent, "position": position, **where})


def _remove(work: Work, entry: Entry, *, returning: bool) -> None:
    """`returning` where the part only changes its position in the same parent."""
    part = work.asset_of(entry)
    if part.parent is None:
        raise _not_fitted()
    entry.details = {"parent": part.parent_id, "position": part.position}
    work.write([entry])
    if not returning and _shares_a_block(work, part.parent):
        Hold.objects.create(asset=part, entry=entry)
    detach(work, part, entry)


def _not_fitted() -> Refused:
    return Refused("not_fitted", _("This asset is not fitted to anything."))


def _shares_a_block(work: Work, whole: Asset) -> bool:
    """A train's failed brake test must not be shed by forming its cars into another train."""
    kind = work.rulebook.kinds[whole.kind]
    # What a formation check found is about the formation, which is what is changing.
    of_formation = Q(family__in=list(kind.after_change))
    return kind.parts_share_blocks and (
        Defect.objects.filter(~of_formation, asset=whole, closed_by=None).exists()
        or Hold.objects.filter(~of_formation, asset=whole, lifted_by=None).exists()
    )


def detach(work: Work, part: Asset, cause: Entry) -> None:
    if part.parent:
        Placement.objects.filter(part=part, removed_at=None).update(
            removed_at=Greatest("fitted_at", Value(work.now)), removed_by=cause
        )
        _note_change(work, part.parent, cause)
    part.head = None
    # Not judged again: off its vehicle it has no limits of its own, and fitting it will judge it.
    save_with_parts(work, part, {"parent": None, "position": None}, judge=False)


def _note_change(work: Work, parent: Asset, cause: Entry) -> None:
    """What was permitted or checked for the old formation does not hold for the new."""
    end_permits(work, parent)
    owe_after_change(work, parent, cause)
