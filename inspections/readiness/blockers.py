"""What blocks an asset, worked out from the records and the clock each time it is asked."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from typing import Any, TypeVar, cast

from django.db.models import QuerySet

from inspections.database.queries import prepared
from inspections.deadlines.models import Run, Turn
from inspections.deadlines.schedule import (
    DeadlineStatus,
    deadline_statuses,
    lapsed_without_blocking,
    statuses_not_known_clear,
)
from inspections.defects.incomplete import clears_incomplete_hold
from inspections.defects.models import Defect, Hold
from inspections.errors import Refused
from inspections.journal.details import CautionCause
from inspections.journal.kinds import kind_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION, MESSAGE
from inspections.journal.placements import empty_positions, positions_of, vacated_positions
from inspections.readiness.cautions import Caution, caution_for, unjudged_cautions
from inspections.readiness.follow_ups import would_meet_follow_up
from inspections.readiness.models import FollowUp, Permit
from inspections.readiness.permits import permit_allows
from inspections.readiness.sums import is_by_use, latest_runs
from inspections.readiness.waivers import waiver_for, waivers_in_force
from inspections.register.models import Asset, Metro
from inspections.rules.periods import State, Usage
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span

Derived = TypeVar("Derived")


class Cause(StrEnum):
    DEFECT = "defect"
    REPAIR_OVERDUE = "repair_overdue"
    HOLD = "hold"
    INCOMPLETE = "incomplete"
    OVERDUE = "overdue"
    UNSIGNED = "unsigned"
    FOLLOW_UP = "follow_up"
    PERIOD_UNSET = "period_unset"
    PART_MISSING = "part_missing"
    PASSPORT_LACKING = "passport_lacking"
    OUT_OF_SERVICE = "out_of_service"


@dataclass
class Blocker:
    cause: Cause
    asset: Asset
    defect: Defect | None = None
    hold: Hold | None = None
    deadline_status: DeadlineStatus | None = None
    position: int | None = None
    follow_up: FollowUp | None = None
    lacks_permit: bool = False  # for the follow-up's work
    waits: bool = False  # for an earlier follow-up
    runs: list[Run] = field(default_factory=list)  # its asset's latest, if it is overdue by use
    # Work that is done, and will clear this once it is signed.
    awaiting: Entry | None = None

    @property
    def span(self) -> Span | None:
        """Where it lies along its asset. None if it holds for the whole."""
        found = self.defect or (self.hold.entry if self.hold else None)
        return found.span if found else None


@dataclass
class Readiness:
    asset: Asset
    blockers: list[Blocker] = field(default_factory=list)
    restrictions: list[Defect] = field(default_factory=list)  # open, but not blocking
    permit: Permit | None = None
    cautions: list[Caution] = field(default_factory=list)
    _derived: dict[object, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def once(self, key: object, derive: Callable[[], Derived]) -> Derived:
        """For what follows from this alone, and never from the clock: a page may keep it long."""
        if key not in self._derived:
            self._derived[key] = derive()
        return cast(Derived, self._derived[key])

    @property
    def defects(self) -> list[Defect]:
        """All that are open."""
        return [*(b.defect for b in self.blockers if b.defect), *self.restrictions]

    @property
    def speed_limit_kmh(self) -> int | None:
        return min(filter(None, (defect.speed_limit_kmh for defect in self.defects)), default=None)


class NotReady(Refused):
    def __init__(self, code: str, message: str, blockers: list[Blocker], metro: Metro) -> None:
        super().__init__(code, message)
        self.blockers, self.metro = blockers, metro


@prepared
def _open_defects(assets: list[int]) -> QuerySet[Defect]:
    rows = Defect.objects.filter(asset__among=assets, closed_by=None)
    return rows.select_related("entry").order_by("id")


@prepared
def _open_holds(assets: list[int]) -> QuerySet[Hold]:
    rows = Hold.objects.filter(asset__among=assets, lifted_by=None)
    return rows.select_related("entry").order_by("id")


@prepared
def _live_permits(assets: list[int], now: datetime) -> QuerySet[Permit]:
    rows = Permit.objects.filter(asset__among=assets, expires_at__gt=now)
    return rows.select_related("entry").order_by("id")


@prepared
def _unmet_follow_ups(assets: list[int]) -> QuerySet[FollowUp]:
    rows = FollowUp.objects.filter(asset__among=assets, met_by=None).order_by("since", "id")
    return rows.select_related("entry").prefetch_related("entry__signatures")


@prepared
def _unsigned(assets: list[int], but: list[str]) -> QuerySet[Entry]:
    rows = Entry.objects.filter(pending__isnull=False, asset__among=assets)
    rows = rows.exclude(kind=INSPECTION, procedure__among=but, corrects=None)
    return rows.select_related("pending").order_by("-id")


def readiness_of(
    assets: Sequence[Asset],
    *,
    metro: Metro,
    now: datetime,
    afresh: bool = False,
    planned: Usage | None = None,
) -> list[Readiness]:
    """For each asset with its parts, in a fixed number of queries and whoever is asking.

    The assets come from `Asset.objects.trees`. `planned` is counted as already run.
    A page may trust a deadline's stored `clear_until`. A signature must not: it passes
    `afresh`, or `planned`, which works every period out too.
    """
    trees = [asset.with_parts() for asset in assets]
    members = {part.id: part for parts in trees for part in parts}
    blockers: dict[int, list[Blocker]] = defaultdict(list)
    restrictions = defaultdict(list)
    today = metro.calendar.date_of(now)

    found = []
    for defect in _open_defects(assets=list(members)):
        defect.asset = members[defect.asset_id]
        if defect.severity == Verdict.UNFIT:
            found.append(Blocker(Cause.DEFECT, defect.asset, defect=defect))
        elif defect.repair_by < today:
            found.append(Blocker(Cause.REPAIR_OVERDUE, defect.asset, defect=defect))
        else:
            restrictions[defect.asset_id].append(defect)
    for hold in _open_holds(assets=list(members)):
        cause = Cause.INCOMPLETE if hold.family else Cause.HOLD
        found.append(Blocker(cause, members[hold.asset_id], hold=hold))
    cautions = defaultdict(list)
    for each in (
        *_by_deadlines(members, metro, now, afresh, planned),
        *unjudged_cautions(members, metro.rulebook),
    ):
        if isinstance(each, Blocker):
            found.append(each)
        else:
            cautions[each.asset.id].append(each)
    found += _status_and_part_blockers(members.values(), metro.rulebook)
    live = _live_permits(assets=list(members), now=now)
    found = _besides_turns_under_way(found + _follow_up_blockers(members, metro, live), metro, now)
    by_use = [b for b in found if b.deadline_status and is_by_use(b.deadline_status)]
    runs = latest_runs({blocker.asset.id for blocker in by_use}, now)
    for blocker in by_use:
        blocker.runs = runs[blocker.asset.id]
    blocked = {blocker.asset.head_id or blocker.asset.id for blocker in found}
    near = [id_ for id_, part in members.items() if (part.head_id or id_) in blocked]
    _note_unsigned_work(found, near, metro, now)
    for blocker in found:
        if not any(_is_duplicate(blocker, other) for other in blockers[blocker.asset.id]):
            blockers[blocker.asset.id].append(blocker)

    # Of several, the one that keeps it out of use outranks any that lets it move.
    in_order = sorted(live, key=lambda permit: permit.purpose == Permit.Purpose.OUT_OF_USE)
    permits = {permit.asset_id: permit for permit in in_order}
    order = list(Cause)
    return [
        Readiness(
            asset,
            sorted(
                (each for part in parts if part.id in blockers for each in blockers[part.id]),
                key=lambda blocker: order.index(blocker.cause),
            ),
            [each for part in parts if part.id in restrictions for each in restrictions[part.id]],
            permits.get(asset.id),
            [each for part in parts if part.id in cautions for each in cautions[part.id]],
        )
        for asset, parts in zip(assets, trees, strict=True)
    ]


def _besides_turns_under_way(blockers: list[Blocker], metro: Metro, now: datetime) -> list[Blocker]:
    """A check that is made before each departure holds until that turn ends."""

    def is_such_a_check(blocker: Blocker) -> bool:
        kind, status = metro.rulebook.kinds.get(blocker.asset.kind), blocker.deadline_status
        if status and kind and blocker.cause == Cause.OVERDUE:
            return status.period.procedures[0] in kind.after_change
        return bool(kind and blocker.follow_up and blocker.follow_up.procedure in kind.after_change)

    def is_covered(blocker: Blocker, turn: Turn) -> bool:
        if owed := blocker.follow_up:
            return owed.entry_id == turn.entry_id
        due = blocker.deadline_status and blocker.deadline_status.due
        return bool(due and due.due_at and due.due_at > turn.departs_at and due.done_at)

    if not (assets := {blocker.asset.id for blocker in blockers if is_such_a_check(blocker)}):
        return blockers
    under_way = Turn.objects.filter(asset__in=assets, closed_at=None, returns_at__gt=now)
    turns = {turn.asset_id: turn for turn in under_way}
    return [
        each
        for each in blockers
        if not (
            is_such_a_check(each)
            and each.asset.id in turns
            and is_covered(each, turns[each.asset.id])
        )
    ]


def _is_duplicate(blocker: Blocker, other: Blocker) -> bool:
    """True if `other` already lists this work, as when it is both overdue and owed."""
    if blocker.follow_up is None or other.cause == Cause.UNSIGNED:
        return False
    if blocker.cause == Cause.UNSIGNED:
        return blocker.awaiting is not None and blocker.awaiting == other.awaiting
    overdue = (
        other.deadline_status.period.procedures
        if other.cause == Cause.OVERDUE and other.deadline_status
        else []
    )
    return overdue == [blocker.follow_up.procedure] and blocker.awaiting == other.awaiting


def _by_deadlines(
    members: dict[int, Asset], metro: Metro, now: datetime, afresh: bool, planned: Usage | None
) -> Iterator[Blocker | Caution]:
    if planned is None and not afresh:
        lapsed = lapsed_without_blocking(members, metro, now)
        for (id_, key), was_done in lapsed.items():
            cause = CautionCause.OVERDUE if was_done else CautionCause.NO_RECORD
            yield Caution(cause, members[id_], key)
        looked_at = list(statuses_not_known_clear(members, metro, now, lapsed))
    else:
        looked_at = list(deadline_statuses(members.values(), metro=metro, planned=planned))
    is_unset = any(status.period.blocks and status.due.every is None for status in looked_at)
    waivers = waivers_in_force(metro, now) if is_unset else []
    for status in looked_at:
        asset, period = status.asset, status.period
        if status.is_blocking(now):
            yield Blocker(Cause.OVERDUE, asset, deadline_status=status)
        elif period.blocks and status.due.every is None and not waiver_for(status, waivers):
            yield Blocker(Cause.PERIOD_UNSET, asset, deadline_status=status)
        elif caution := caution_for(status, now):
            yield caution


def _follow_up_blockers(
    members: dict[int, Asset], metro: Metro, permits: list[Permit]
) -> list[Blocker]:
    """If the same work is owed twice, list only the later debt, which is the harder to meet."""
    procedures, latest = metro.rulebook.procedures, {}
    # Work that the rulebook has since dropped cannot be recorded, so it is not owed.
    owing = [o for o in _unmet_follow_ups(assets=list(members)) if o.procedure in procedures]
    steps = {(owed.entry_id, owed.procedure) for owed in owing}
    for owed in owing:
        owed.asset, purpose = members[owed.asset_id], procedures[owed.procedure].spec.permit
        if owed.asset.kind in procedures[owed.procedure].spec.kinds:
            latest[owed.asset_id, owed.procedure, owed.is_signature, owed.after] = Blocker(
                Cause.UNSIGNED if owed.is_signature else Cause.FOLLOW_UP,
                owed.asset,
                follow_up=owed,
                waits=(owed.entry_id, owed.after) in steps,
                lacks_permit=bool(
                    purpose and not any(permit_allows(p, purpose, owed.asset) for p in permits)
                ),
            )
    return list(latest.values())


def _status_and_part_blockers(assets: Iterable[Asset], rulebook: Rulebook) -> Iterator[Blocker]:
    in_service = Asset.Status.IN_SERVICE
    for asset in assets:
        kind = rulebook.kinds.get(asset.kind)
        if kind is None or asset.status != in_service:
            yield Blocker(Cause.OUT_OF_SERVICE, asset)
        elif kind.positions_by and not positions_of(asset, rulebook):
            yield Blocker(Cause.PASSPORT_LACKING, asset)
        elif kind.parts or asset.vacated:
            for position in (
                *empty_positions(asset, rulebook),
                *vacated_positions(asset, rulebook),
            ):
                yield Blocker(Cause.PART_MISSING, asset, position=position)


def _note_unsigned_work(
    blockers: list[Blocker], members: Iterable[int], metro: Metro, now: datetime
) -> None:
    held = {blocker.hold.family for blocker in blockers if blocker.hold}
    unsigned = awaiting_signature(members, metro.rulebook, held)
    for blocker in blockers:
        candidates = unsigned[blocker.asset.id]
        blocker.awaiting = next(
            (e for e in candidates if _would_clear(e, blocker, metro, now)), None
        )


def awaiting_signature(
    assets: Iterable[int], rulebook: Rulebook, families: Container[str] = ()
) -> dict[int, list[Entry]]:
    """The entries that await a signature, by each asset that they speak for, the newest first.

    Points come by the thousand, so those that meet no period are read only for these `families`.
    """
    unsigned, assets = defaultdict(list), list(assets)
    periodic = {key for period in rulebook.periods.values() for key in period.procedures}
    points = [
        key
        for key, each in rulebook.procedures.items()
        if each.spec.point_by_point and key not in periodic and each.family not in families
    ]
    for entry in _unsigned(assets=assets, but=points) if assets else []:
        for asset in entry.asset_ids:
            unsigned[asset].append(entry)
    return unsigned


def is_passing_inspection(entry: Entry) -> bool:
    return entry.kind == INSPECTION and entry.is_sound and not Verdict(entry.verdict).blocks


def _would_clear(entry: Entry, blocker: Blocker, metro: Metro, now: datetime) -> bool:
    if defect := blocker.defect:
        return entry.defect_id == defect.id or entry.corrects_id == defect.entry_id
    if (hold := blocker.hold) and hold.family and entry.kind == INSPECTION:
        is_whole = entry.is_sound and entry.complete
        return is_whole and (
            entry.corrects_id == hold.entry_id or clears_incomplete_hold(hold, entry)
        )
    if hold := blocker.hold:
        return entry.refers_to_id == hold.entry_id and entry.kind != MESSAGE
    if owed := blocker.follow_up:
        is_itself = owed.is_signature and entry.sheet == owed.entry.sheet
        return is_itself or (
            is_passing_inspection(entry) and would_meet_follow_up(entry, owed, metro.rulebook)
        )
    if blocker.cause == Cause.OVERDUE and (status := blocker.deadline_status):
        kind = kind_of(entry)
        if limit_km := kind.would_extend_to(status.key):
            return replace(status.due, extended_km=limit_km).state(now) != State.OVERDUE
        # Work from before all the running that makes it overdue would change nothing.
        began = [run.back_after or run.ended_at for run in blocker.runs]
        is_too_early = entry.kind == INSPECTION and began and entry.counts_at <= min(began)
        return kind.would_meet(status.period) and not is_too_early
    return False
