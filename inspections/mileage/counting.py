"""The `Run` rows, worked out from the entries, so that their order of arrival cannot matter."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Q

from inspections.database.rows import insert_many
from inspections.deadlines.models import Run, Turn
from inspections.deadlines.schedule import FOR_EVER, refresh_deadlines
from inspections.journal.corrections import counting_versions
from inspections.journal.models import Entry, Placement
from inspections.journal.placements import as_it_stood
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.metering import balance_meters
from inspections.mileage.turns import nearly_over, plan_within, turn_of, unsettled_turns, window_of
from inspections.mileage.usage import RUN, run_details, usage_of
from inspections.register.models import Asset


def recount(
    tx: JournalTransaction, *, turns: Iterable[Turn] = (), runs: Iterable[Entry] = ()
) -> None:
    """Count these turns and runs anew, then the meters that they touch, then the deadlines."""
    own, touched = {turn.id: turn for turn in turns}, list[Run]()
    for entry in runs:
        if run_details(entry).reading is not None:
            own |= {turn.id: turn for turn in _turns_near_reading(entry)}
        elif turn := turn_of(entry.refers_to):
            counted_in = Turn.objects.filter(runs__entry__in=[entry, *entry.earlier_versions])
            own |= {each.id: each for each in (turn, *counted_in.distinct())}
            continue
        touched += _count_alone(entry)
    for turn in own.values():
        touched += _count_turn(turn, tx.now)
    if touched:
        assets = {row.asset_id for row in touched}
        assets |= balance_meters(tx, assets, min(row.back_after or row.ended_at for row in touched))
        refresh_deadlines(Asset.objects.filter(id__in=assets), metro=tx.metro, now=tx.now)


def recount_since(tx: JournalTransaction, wholes: Iterable[int], since: datetime) -> None:
    """For when the parts of these assets are found to have been others since then."""
    rows = Run.objects.filter(asset__in=list(wholes), ended_at__gte=since)
    recount(
        tx,
        turns=Turn.objects.filter(id__in=rows.values("turn")),
        runs=Entry.objects.filter(id__in=rows.filter(turn=None).values("entry")),
    )


def fit_plans_to_turns(tx: JournalTransaction, train: Asset) -> None:
    """A default plan may be longer than its turn. Once that is over, the plan is cut to fit."""
    over = unsettled_turns(train).filter(returns_at__lte=tx.now)[:3]
    recount(tx, turns=[t for t in over if plan_within(t, t.returns_at) != usage_of(t.entry)])


def close_turn(tx: JournalTransaction, release: Entry | int) -> None:
    """Its release has ended. If that is before its departure, its plan counts as nothing."""
    for turn in Turn.objects.filter(entry=release, closed_at=None):
        turn.closed_at = tx.now
        turn.save(update_fields=["closed_at"])
        recount(tx, turns=[turn] if turn.never_left else [])


def _count_alone(entry: Entry) -> list[Run]:
    """For a meter reading, or a run of no turn. Return the rows that were there, and the new."""
    first = [entry, *entry.earlier_versions][-1]
    counting, every = counting_versions(first)
    rows = []
    if counting:
        parts = {part for version in counting for part in _parts(version, version.counts_at)}
        rows = _rows(counting, parts)
    return _replace(list(Run.objects.filter(entry__in=every)), rows)


def _count_turn(turn: Turn, now: datetime) -> list[Run]:
    rows: dict[int, Run] = {}
    parts = _parts_of_turn(turn.entry, turn)
    if not turn.never_left:
        plan = (
            plan_within(turn, turn.returns_at) if turn.returns_at <= now else usage_of(turn.entry)
        )
        back_after, ended_at = window_of(turn, plan.hours, FOR_EVER)
        when = {"back_after": back_after, "ended_at": ended_at}
        for part in parts:
            rows[part] = Run(
                entry=turn.entry, asset_id=part, hours=plan.hours, km=plan.km, is_plan=True, **when
            )
    for first in _figures(turn, parts):
        counting, _every = counting_versions(first)
        if counting and run_details(first).reading is None:
            for row in _rows(counting, _parts_of_turn(first, turn)):
                _keep_higher(row, rows.get(row.asset_id))
                rows[row.asset_id] = row
    for row in rows.values():
        row.turn = turn
    return _replace(list(Run.objects.filter(turn=turn)), list(rows.values()))


def _figures(turn: Turn, parts: list[int]) -> list[Entry]:
    """A figure for one car comes after the one for its whole train, and takes its place."""
    own = Q(refers_to=turn.entry)
    # A car that turns out to have run in this train brings its figure from the other's turn.
    if moved_in := set(parts) - set(turn.entry.typed_details.assets):
        own |= Q(
            asset__in=moved_in,
            refers_to__turn__departs_at__lt=turn.returns_at,
            refers_to__turn__returns_at__gt=turn.departs_at,
        )
    figures = Entry.objects.filter(own, kind=RUN, corrects=None, asset__in=parts)
    return sorted(figures, key=lambda each: (each.asset_id != turn.asset_id, each.id))


def _keep_higher(row: Run, whole: Run | None) -> None:
    """A car runs less than its train only if a supervisor has signed for that."""
    if whole and not (
        whole.is_plan or row.entry.signers or whole.entry.asset_id == row.entry.asset_id
    ):
        for name in {"hours", "km"} - {run_details(whole.entry).kept}:
            setattr(row, name, max(getattr(row, name), getattr(whole, name)))


def _parts_of_turn(entry: Entry, turn: Turn) -> list[int]:
    """A move that is dated into a turn leaves it on both parts, since the shares are not known."""
    parts = _parts(entry, turn.formed_at)
    within = {
        "fitted_at__gt": turn.departs_at,
        "fitted_at__lt": min(nearly_over(turn), turn.closed_at or FOR_EVER),
    }
    for stay in Placement.objects.filter(parent__in=parts, **within).dated_back():
        if stay.removed_at != stay.fitted_at:
            joined = as_it_stood(stay.part, stay.fitted_at).with_parts()
            parts = list(dict.fromkeys([*parts, *(part.id for part in joined)]))
    return parts


def _parts(entry: Entry, moment: datetime) -> list[int]:
    """As the entry lists them, unless a change of parts may have been dated back since."""
    listed = entry.typed_details.assets
    if not Placement.objects.filter(parent__in=listed).dated_back().exists():
        return listed
    assert entry.asset is not None
    return [part.id for part in as_it_stood(entry.asset, moment).with_parts()]


def _rows(counting: list[Entry], parts: Iterable[int]) -> list[Run]:
    """What a correction raises counts at once, even while what it lowers awaits a signature."""
    windows = [run_details(version).window or (version.counts_at,) * 2 for version in counting]
    back_after, ended_at = map(max, zip(*windows, strict=True))
    figures = {
        "hours": max(usage_of(version).hours for version in counting),
        "km": max(usage_of(version).km for version in counting),
        "ended_at": ended_at,
        "back_after": back_after if back_after < ended_at else None,
    }
    return [Run(entry=counting[0], asset_id=part, **figures) for part in parts]


def _replace(old: list[Run], new: list[Run]) -> list[Run]:
    if old:
        Run.objects.filter(id__in=[row.id for row in old]).delete()
    insert_many(new)
    return [*old, *new]


def _turns_near_reading(reading: Entry) -> Iterable[Turn]:
    """Those that this reading, or an earlier version of it, may have given their distance."""
    since = min(version.counts_at for version in [reading, *reading.earlier_versions])
    own = Run.objects.filter(asset=reading.asset_id)
    before = own.readings().filter(ended_at__lt=since).order_by("-ended_at").first()
    rows = own.filter(ended_at__gte=before.ended_at if before else since)
    named = Turn.objects.filter(
        entry__in=[reading.refers_to_id or 0, *run_details(reading).hours_of]
    )
    return [*Turn.objects.filter(id__in=rows.values("turn")), *named]
