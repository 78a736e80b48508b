"""The `Run` rows, worked out from the entries, so that their order of arrival cannot matter."""

from collections.abc import Iterable
from datetime import datetime

from inspections.deadlines.models import Run, Turn
from inspections.deadlines.schedule import FOR_EVER, refresh_deadlines
from inspections.journal.corrections import counting_versions
from inspections.journal.models import Entry, Placement
from inspections.journal.placements import as_it_stood
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.metering import balance_meters
from inspections.mileage.turns import turn_of, window_of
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
            own[turn.id] = turn
            continue
        touched += _count_alone(entry)
    for turn in own.values():
        touched += _count_turn(turn)
    if touched:
        assets = {row.asset_id for row in touched}
        assets |= balance_meters(tx, assets, min(row.back_after or row.ended_at for row in touched))
        refresh_deadlines(Asset.objects.filter(id__in=assets), metro=tx.metro, now=tx.now)
        tx.announce_running()


def recount_since(tx: JournalTransaction, wholes: Iterable[int], since: datetime) -> None:
    """For when the parts of these assets are found to have been others since then."""
    rows = Run.objects.filter(asset__in=list(wholes), ended_at__gte=since)
    recount(
        tx,
        turns=Turn.objects.filter(id__in=rows.values("turn")),
        runs=Entry.objects.filter(id__in=rows.filter(turn=None).values("entry")),
    )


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


def _count_turn(turn: Turn) -> list[Run]:
    rows: dict[int, Run] = {}
    if not turn.never_left:
        plan = usage_of(turn.entry)
        back_after, ended_at = window_of(turn, plan.hours, FOR_EVER)
        when = {"back_after": back_after, "ended_at": ended_at}
        for part in _parts(turn.entry, turn.formed_at):
            rows[part] = Run(
                entry=turn.entry, asset_id=part, hours=plan.hours, km=plan.km, is_plan=True, **when
            )
    figures = Entry.objects.filter(kind=RUN, refers_to=turn.entry, corrects=None)
    # A figure for one car comes after the one for its whole train, and takes its place.
    for first in sorted(figures, key=lambda figure: figure.asset_id != turn.asset_id):
        counting, _every = counting_versions(first)
        if counting and run_details(first).reading is None:
            rows |= {row.asset_id: row for row in _rows(counting, _parts(first, turn.formed_at))}
    for row in rows.values():
        row.turn = turn
    return _replace(list(Run.objects.filter(turn=turn)), list(rows.values()))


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
    return [*old, *Run.objects.bulk_create(new)]


def _turns_near_reading(reading: Entry) -> Iterable[Turn]:
    """Those that this reading, or an earlier version of it, may have given their distance."""
    since = min(version.counts_at for version in [reading, *reading.earlier_versions])
    own = Run.objects.filter(asset=reading.asset_id)
    before = own.readings().filter(ended_at__lt=since).order_by("-ended_at").first()
    rows = own.filter(ended_at__gte=before.ended_at if before else since)
    named = Turn.objects.filter(entry=reading.refers_to_id or 0)
    return [*Turn.objects.filter(id__in=rows.values("turn")), *named]
