"""Load each depot's night sheet.

All here only advises. A release checks its train afresh, under the lock.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Min, Q, QuerySet

from inspections.database.queries import prepared
from inspections.deadlines.models import Deadline, Run
from inspections.deadlines.schedule import deadline_status_of
from inspections.journal.kinds import kind_of
from inspections.mileage.usage import hours_between
from inspections.register.models import Asset, Metro
from inspections.rules.errors import InputError
from inspections.rules.names import in_number_order
from inspections.rules.periods import State, Usage
from inspections.rules.rulebook import Rulebook
from rollingstock.models import CAR, TRAIN
from rollingstock.sheet_rows import DepotSheet, LastRun, Row
from rollingstock.timetable import allocations_of, service_days
from rollingstock.train_status import statuses
from rollingstock.turn_plans import Asked, TurnPlan, plan_turn

LATELY, SOON, SECOND = timedelta(days=3), timedelta(days=2), timedelta(seconds=1)
FIGURES = ("period", "done_at", "hours", "km", "extended_km", "planned_on")


def daily_period(rulebook: Rulebook) -> str | None:
    """That of the lowest kind of a car's maintenance: ТО-1, under the bundled rules."""
    for procedure in rulebook.maintenance:
        for key, period in rulebook.periods.items():
            if CAR in period.kinds and period.procedures[0] == procedure:
                return key
    return None


def night_sheets(trains: Iterable[Asset], *, metro: Metro, now: datetime) -> list[DepotSheet]:
    """One for each depot, by departure, in a fixed number of queries."""
    found = statuses(trains, metro=metro, now=now)
    days = service_days({status.train.unit_id for status in found}, metro, now)
    allocations = allocations_of([status.train for status in found])
    daily, rows, by_unit = daily_period(metro.rulebook), {}, defaultdict(list)
    for status in found:
        train, own = status.train, allocations[status.train.id]
        key = daily if train.kind == TRAIN else None
        row = rows[train.id] = Row(status, days[train.unit_id], own.route, own.track, key)
        # What was signed stands, whatever has been allocated since.
        last = row.release or (status.last_release if row.is_back else None)
        row.route = (last and last.route) or own.route
        by_unit[train.unit].append(row)
    _note_maintenance(rows, daily, metro, now)
    _note_last_runs(rows, metro, now)
    sheets = [
        DepotSheet(unit, days[unit.id], sorted(own, key=lambda row: row.order))
        for unit, own in by_unit.items()
    ]
    return sorted(sheets, key=lambda sheet: in_number_order(sheet.unit.name))


def row_of(train: Asset, *, metro: Metro, now: datetime) -> Row:
    return night_sheets([train], metro=metro, now=now)[0].rows[0]


@prepared
def _last_done(cars: list[int], period: str) -> QuerySet[Deadline, Any]:
    rows = Deadline.objects.filter(asset__among=cars, period=period)
    return rows.values_list("asset__head").annotate(Min("done_at"))


@prepared
def _close_to_a_limit(
    assets: list[int], periods: list[str], short: list[str], soon: datetime
) -> QuerySet[Deadline, Any]:
    rows = Deadline.objects.filter(asset__among=assets, period__among=periods)
    return rows.filter(Q(near_from__lte=soon) | Q(period__among=short)).values_list(
        "asset", *FIGURES
    )


def _plan_ahead(row: Row, metro: Metro, now: datetime) -> TurnPlan:
    """All that a release must be clear for. A return that is given is never brought back."""
    try:
        plan = plan_turn(row.train, row.asked, metro, now)
        if row.asked.returns_at:
            length = hours_between(plan.departs_at, plan.returns_at)
            return replace(plan, usage=Usage(length, plan.usage.km))
    except InputError as error:
        row.turn_problem = error.message
        plan = plan_turn(row.train, Asked(), metro, now)
    return replace(plan, returns_at=plan.run_by)


def _note_maintenance(rows: dict[int, Row], daily: str | None, metro: Metro, now: datetime) -> None:
    cars = [car.id for row in rows.values() for car in row.train.fitted]
    for train, done_at in _last_done(cars=cars, period=daily or ""):
        if train in rows:  # which it is, unless a write has just moved the car
            rows[train].maintained_at = done_at

    waiting = {id_: row for id_, row in rows.items() if not row.release}
    members = {part.id: part for row in waiting.values() for part in row.train.with_parts()}
    plans = {id_: _plan_ahead(row, metro, now) for id_, row in waiting.items()}
    settings, kinds = metro.rulebook.settings, metro.rulebook.kinds
    blocking = {key: p for key, p in metro.rulebook.periods.items() if p.blocks and p.every}
    # One turn can take these from "in time" to overdue, with no notice between.
    short = [
        key
        for key, period in blocking.items()
        if (every := period.every)
        and (every.hours or (every.km and every.km * settings.notice_share < settings.release_km))
    ]
    close = _close_to_a_limit(
        assets=list(members), periods=list(blocking), short=short, soon=now + SOON
    )
    for id_, *figures in close:
        asset, deadline = members[id_], Deadline(**dict(zip(FIGURES, figures, strict=True)))
        row, plan, period = (
            rows[asset.head_id or id_],
            plans[asset.head_id or id_],
            blocking[figures[0]],
        )
        own = (entry for entry in row.status.awaiting if entry.asset_id == id_)
        if any(kind_of(entry).would_meet(period) for entry in own):
            continue
        deadline.asset = asset
        status = deadline_status_of(deadline, metro)
        is_check = period.procedures[0] in kinds[row.train.kind].after_change
        end, usage = (
            (plan.departs_at, Usage()) if is_check else (plan.returns_at - SECOND, plan.usage)
        )
        ahead = deadline_status_of(deadline, metro, usage).due.state(end)
        if ahead == State.OVERDUE and not status.is_blocking(now):
            row.passing.append(status)


@prepared
def _recent_runs(trains: list[int], since: datetime, now: datetime) -> QuerySet[Run, Any]:
    rows = Run.objects.filter(asset__among=trains, ended_at__gte=since, turn__departs_at__lte=now)
    return rows.order_by("turn__departs_at").values_list(
        *("asset", "turn__closed_at", "turn__returns_at"),
        *("turn__entry__uuid", "turn__departs_at", "hours", "km", "is_plan"),
    )


def _note_last_runs(rows: dict[int, Row], metro: Metro, now: datetime) -> None:
    """Of the last day with a turn that is over: the first that lacks its figures, or else the last.

    A turn of an earlier day counts as over, since nobody tells us when a train is in.
    """
    calendar, over = metro.calendar, defaultdict[int, list[LastRun]](list)
    found = _recent_runs(trains=list(rows), since=now - LATELY, now=now)
    for train, closed_at, returns_at, *figures in found:
        run = LastRun(*figures)
        if (
            closed_at
            or returns_at <= now
            or calendar.date_of(run.departs_at) < rows[train].day.date
        ):
            over[train].append(run)
    for train, runs in over.items():
        day = calendar.date_of(runs[-1].departs_at)
        runs = [run for run in runs if calendar.date_of(run.departs_at) == day]
        run = next((run for run in runs if run.is_plan), runs[-1])
        rows[train].last_run = run._replace(is_one_of_several=len(runs) > 1)
