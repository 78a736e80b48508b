"""What blocks an asset, worked out from the records and the clock each time it is asked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from inspections.deadlines.schedule import Standing, standings
from inspections.errors import Refused
from inspections.journal.findings import makes_good
from inspections.journal.follow_ups import would_meet_follow_up
from inspections.journal.models import Defect, Entry, FollowUp, Hold, Permit, Waiver
from inspections.journal.models.entries import INSPECTION, MESSAGE
from inspections.journal.placements import empty_positions, positions_of
from inspections.register.models import Asset, Metro
from inspections.rules.periods import State, Usage
from inspections.rules.schema import Period, Verdict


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
    standing: Standing | None = None
    position: int | None = None
    follow_up: FollowUp | None = None
    lacks_permit: bool = False  # for the follow-up's work
    waits: bool = False  # for an earlier follow-up
    # Work that is done, and will clear this once it is signed.
    awaiting: Entry | None = None


@dataclass
class Readiness:
    asset: Asset
    blockers: list[Blocker] = field(default_factory=list)
    restrictions: list[Defect] = field(default_factory=list)  # open, but not blocking
    permit: Permit | None = None

    @property
    def speed_limit_kmh(self) -> int | None:
        defects = [*self.restrictions, *(b.defect for b in self.blockers if b.defect)]
        return min(filter(None, (defect.speed_limit_kmh for defect in defects)), default=None)


class NotReady(Refused):
    def __init__(self, code: str, message: str, blockers: list[Blocker], metro: Metro) -> None:
        super().__init__(code, message)
        self.blockers, self.metro = blockers, metro


def readiness_of(
    assets: Sequence[Asset], *, metro: Metro, now: datetime, planned: Usage | None = None
) -> list[Readiness]:
    """For each asset with its parts, in a fixed number of queries and whoever is asking.

    The assets come from `Asset.objects.trees`. `planned` is counted as already run.
    """
    members = {part.id: part for asset in assets for part in asset.with_parts()}
    blockers: dict[int, list[Blocker]] = defaultdict(list)
    restrictions = defaultdict(list)
    today = metro.calendar.date_of(now)

    defects = Defect.objects.filter(asset__in=list(members), closed_by=None)
    found = []
    for defect in defects.select_related("entry").order_by("id"):
        defect.asset = members[defect.asset_id]
        if defect.severity == Verdict.UNFIT:
            found.append(Blocker(Cause.DEFECT, defect.asset, defect=defect))
        elif defect.repair_by < today:
            found.append(Blocker(Cause.REPAIR_OVERDUE, defect.asset, defect=defect))
        else:
            restrictions[defect.asset_id].append(defect)
    holds = Hold.objects.filter(asset__in=list(members), lifted_by=None).select_related("entry")
    for hold in holds.order_by("id"):
        cause = Cause.INCOMPLETE if hold.family else Cause.HOLD
        found.append(Blocker(cause, members[hold.asset_id], hold=hold))
    found += _periods(members, metro, now, planned or Usage())
    found += (blocker for part in members.values() for blocker in _makeup(part, metro))
    live = Permit.objects.filter(asset__in=list(members), expires_at__gt=now)
    live = live.select_related("entry").order_by("id")
    found += _follow_ups(members, metro, list(live))
    _note_unsigned_work(found, members, metro, now)
    for blocker in found:
        if not any(_says_the_same(blocker, other) for other in blockers[blocker.asset.id]):
            blockers[blocker.asset.id].append(blocker)

    permits = {permit.asset_id: permit for permit in live}
    order = list(Cause)
    return [
        Readiness(
            asset,
            sorted(
                (blocker for part in asset.with_parts() for blocker in blockers[part.id]),
                key=lambda blocker: order.index(blocker.cause),
            ),
            [defect for part in asset.with_parts() for defect in restrictions[part.id]],
            permits.get(asset.id),
        )
        for asset in assets
    ]


def _says_the_same(blocker: Blocker, other: Blocker) -> bool:
    """Work that is both overdue and owed, or both overdue and unsigned, is listed once."""
    if blocker.follow_up is None or other.cause == Cause.UNSIGNED:
        return False
    if blocker.cause == Cause.UNSIGNED:
        return blocker.awaiting is not None and blocker.awaiting == other.awaiting
    overdue = (
        other.standing.period.procedures if other.cause == Cause.OVERDUE and other.standing else []
    )
    return overdue == [blocker.follow_up.procedure] and blocker.awaiting == other.awaiting


def _periods(
    members: dict[int, Asset], metro: Metro, now: datetime, planned: Usage
) -> Iterator[Blocker]:
    waivers = waivers_in_force(metro, now)
    for standing in standings(members.values(), metro=metro, planned=planned):
        if not standing.period.blocks:
            continue
        state, asset = standing.due.state(now), standing.asset
        if state == State.OVERDUE:
            yield Blocker(Cause.OVERDUE, asset, standing=standing)
        elif standing.due.every is None and not waiver_for(standing, waivers):
            yield Blocker(Cause.PERIOD_UNSET, asset, standing=standing)


def waivers_in_force(metro: Metro, now: datetime) -> list[Waiver]:
    live = Waiver.objects.filter(last_day__gte=metro.calendar.date_of(now))
    return list(live.select_related("unit"))


def waiver_for(standing: Standing, waivers: list[Waiver]) -> Waiver | None:
    same = (waiver for waiver in waivers if waiver.period == standing.key)
    return next((waiver for waiver in same if waiver.unit.contains(standing.asset.unit)), None)


def _follow_ups(members: dict[int, Asset], metro: Metro, permits: list[Permit]) -> list[Blocker]:
    """Of the same work owed twice, the later, which is the harder to meet."""
    procedures, latest = metro.rulebook.procedures, {}
    unmet = FollowUp.objects.filter(asset__in=list(members), met_by=None)
    # Work that the rulebook has since dropped cannot be recorded, so it is not owed.
    unmet = unmet.filter(procedure__in=list(procedures))
    unmet = unmet.select_related("entry").prefetch_related("entry__signatures")
    owing = list(unmet.order_by("since", "id"))
    steps = {(owed.entry_id, owed.procedure) for owed in owing}
    for owed in owing:
        owed.asset, purpose = members[owed.asset_id], procedures[owed.procedure].spec.permit
        if owed.asset.kind in procedures[owed.procedure].spec.kinds:
            latest[owed.asset_id, owed.procedure, owed.is_signature] = Blocker(
                Cause.UNSIGNED if owed.is_signature else Cause.FOLLOW_UP,
                owed.asset,
                follow_up=owed,
                waits=(owed.entry_id, owed.after) in steps,
                lacks_permit=bool(
                    purpose and not any(p.allows(purpose, owed.asset) for p in permits)
                ),
            )
    return list(latest.values())


def _makeup(asset: Asset, metro: Metro) -> Iterator[Blocker]:
    kind = metro.rulebook.kinds.get(asset.kind)
    if kind is None or asset.status != Asset.Status.IN_SERVICE:
        yield Blocker(Cause.OUT_OF_SERVICE, asset)
    elif kind.positions_by and not positions_of(asset, metro.rulebook):
        yield Blocker(Cause.PASSPORT_LACKING, asset)
    else:
        for position in empty_positions(asset, metro.rulebook):
            yield Blocker(Cause.PART_MISSING, asset, position=position)


def _note_unsigned_work(
    blockers: list[Blocker], members: Iterable[int], metro: Metro, now: datetime
) -> None:
    unsigned = awaiting_signature(members if blockers else [])
    for blocker in blockers:
        candidates = unsigned[blocker.asset.id]
        blocker.awaiting = next(
            (e for e in candidates if _would_clear(e, blocker, metro, now)), None
        )


def awaiting_signature(assets: Iterable[int]) -> dict[int, list[Entry]]:
    """By each asset that they speak for, the newest first."""
    pending = Entry.objects.filter(pending__isnull=False, asset__in=list(assets))
    unsigned = defaultdict(list)
    for entry in pending.select_related("pending").order_by("-id"):
        for asset in entry.asset_ids:
            unsigned[asset].append(entry)
    return unsigned


def _passes(entry: Entry) -> bool:
    return entry.kind == INSPECTION and entry.is_sound and not Verdict(entry.verdict).blocks


def would_meet(entry: Entry, period: Period) -> bool:
    if entry.kind == INSPECTION:
        return _passes(entry) and entry.procedure in period.procedures
    return entry.details.get("procedure") in period.procedures


def _would_clear(entry: Entry, blocker: Blocker, metro: Metro, now: datetime) -> bool:
    if defect := blocker.defect:
        return entry.defect_id == defect.id or entry.corrects_id == defect.entry_id
    if (hold := blocker.hold) and hold.family and entry.kind == INSPECTION:
        is_whole = entry.is_sound and entry.complete
        return is_whole and (entry.corrects_id == hold.entry_id or makes_good(hold, entry))
    if hold := blocker.hold:
        return entry.refers_to_id == hold.entry_id and entry.kind != MESSAGE
    if owed := blocker.follow_up:
        is_itself = owed.is_signature and entry.sheet == owed.entry.sheet
        return is_itself or (_passes(entry) and would_meet_follow_up(entry, owed, metro.rulebook))
    if blocker.cause == Cause.OVERDUE and (standing := blocker.standing):
        if entry.kind == "mileage_extension" and entry.details["period"] == standing.key:
            extended = replace(standing.due, extended_km=Decimal(entry.details["limit_km"]))
            return extended.state(now) != State.OVERDUE
        return would_meet(entry, standing.period)
    return False
