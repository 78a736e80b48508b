"""Where each period stands for each asset."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from operator import attrgetter
from typing import Any

from django.db.models import (
    Case,
    Count,
    Exists,
    Max,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
    Value,
    When,
)

from inspections.database.queries import prepared
from inspections.database.rows import insert_many
from inspections.deadlines.models import Completion, Deadline, Extension, Fulfilment, Run, exact
from inspections.deadlines.stretches import last_done, stalest, unmet_calls
from inspections.hashing import sha256
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Due, State, Usage, next_planned, work_out_due
from inspections.rules.rulebook import BUILT_ON, Rulebook
from inspections.rules.schema import Period

ALREADY = datetime(2000, 1, 1, tzinfo=UTC)  # sorts ahead of any date that is still to come
CHUNK = 200
KEY = ["asset", "period"]
_figures = attrgetter(*(field.attname for field in Deadline._meta.fields if field.name != "id"))
LONG_AGO, FOR_EVER = datetime(1900, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class DeadlineStatus:
    asset: Asset
    key: str
    period: Period
    due: Due
    deadline: Deadline
    # Both set by totals.with_expected_dates.
    expected_on: date | None = None  # when the nominal distance should be reached
    has_plan: bool = False  # some of the running counted is only planned

    @property
    def lacks_a_record(self) -> bool:
        """True if the work has never been done, and the rulebook minds that."""
        return self.due.done_at is None and self.period.unrecorded != "nothing"

    def is_blocking(self, now: datetime) -> bool:
        """By being overdue, or never done. One with no figure may block too, unless waived."""
        must_come_first = self.lacks_a_record and self.period.unrecorded == "blocks"
        return must_come_first or (self.period.blocks and self.due.state(now) == State.OVERDUE)

    def cycle(self, now: datetime) -> str:
        """A key that changes with each new due date, so that each is reminded of once."""
        if self.deadline.called_by_id and self.due.state(now) == State.DUE:
            return f"event {self.deadline.called_by_id}"
        if self.due.every and self.due.every.counted_from:
            return str(self.due.due_on)
        return f"{self.due.done_at and self.due.done_at.timestamp()} {self.due.due_on}"


def periods_within(asset: Asset, rulebook: Rulebook) -> dict[str, Period]:
    """The periods of the asset and of all its parts."""
    return {
        key: period
        for member in asset.with_parts()
        for key, period in rulebook.periods_for(member.kind, member.id).items()
    }


def deadline_status_of(
    deadline: Deadline, metro: Metro, planned: Usage | None = None
) -> DeadlineStatus:
    asset, rulebook = deadline.asset, metro.rulebook
    period = rulebook.periods[deadline.period]
    built_on = asset.passport.get(BUILT_ON)
    due = _due(
        rulebook,
        deadline.period,
        done_at=deadline.done_at,
        used=Usage(deadline.hours, deadline.km) + (planned or Usage()),
        calendar=metro.calendar,
        built_on=date.fromisoformat(built_on) if built_on and period.by_age else None,
        extended_km=deadline.extended_km,
        planned_on=deadline.planned_on,
    )
    if deadline.called_by_id:
        due = replace(due, is_called=True)
    return DeadlineStatus(asset, deadline.period, period, due, deadline)


@lru_cache(maxsize=1000)
def _due(rulebook: Rulebook, key: str, **figures: Any) -> Due:
    """Remembered, since the parts of a train mostly have the same figures."""
    return work_out_due(rulebook.periods[key], settings=rulebook.settings, **figures)


@prepared
def _deadlines(assets: list[int]) -> QuerySet[Deadline]:
    return Deadline.objects.filter(asset__among=assets)


def _stored(assets: list[Asset]) -> dict[tuple[int, str], Deadline]:
    rows = _deadlines(assets=[asset.id for asset in assets]) if assets else []
    return {(row.asset_id, row.period): row for row in rows}


def _rows_of(assets: Iterable[Asset], rulebook: Rulebook) -> Iterator[tuple[Asset, Deadline]]:
    """A row for every period of every asset. A row that is not stored means "never done"."""
    # A scrapped asset is blocked for good, and owes no work.
    assets = [asset for asset in assets if asset.status != Asset.Status.SCRAPPED]
    stored = _stored(assets)
    for asset in assets:
        for key in rulebook.periods_for(asset.kind, asset.id):
            yield asset, stored.get((asset.id, key)) or Deadline(period=key)


def deadline_statuses(
    assets: Iterable[Asset], *, metro: Metro, planned: Usage | None = None
) -> Iterator[DeadlineStatus]:
    for asset, deadline in _rows_of(assets, metro.rulebook):
        deadline.asset = asset
        yield deadline_status_of(deadline, metro, planned)


@prepared
def _hours_used(assets: list[int], periods: list[str]) -> QuerySet[Deadline, Any]:
    rows = Deadline.objects.filter(asset__among=assets, period__among=periods)
    return rows.values_list("period").annotate(most=Max("hours"))


def hours_left(whole: Asset, metro: Metro) -> Decimal | None:
    """Until the first of its parts reaches a limit that blocks. None if none goes by hours."""
    periods = metro.rulebook.periods.items()
    limits = {key: p.every.hours for key, p in periods if p.blocks and p.every and p.every.hours}
    used = _hours_used(assets=[part.id for part in whole.with_parts()], periods=list(limits))
    return min((limits[key] - exact(hours) for key, hours in used), default=None)


def basis_of(metro: Metro) -> str:
    """A digest of what due times depend on. Raise the leading 1 if their calculation changes."""
    return sha256(f"1 {metro.edition_id} {metro.time_zone} {metro.day_starts_at}")[:16]


@prepared
def _count_clear(assets: list[int], basis: str, now: datetime) -> QuerySet[Deadline, Any]:
    clear = Deadline.objects.filter(asset__among=assets, basis=basis, clear_until__gt=now)
    return clear.values_list("asset").annotate(count=Count("*"))


@prepared
def _lapsed(
    assets: list[int], periods: list[str], basis: str, now: datetime
) -> QuerySet[Deadline, Any]:
    rows = Deadline.objects.filter(asset__among=assets, period__among=periods, basis=basis)
    never_done = Q(done_at=None, due_on=None, called_by=None, clear_until=None)
    overdue = Q(done_at__isnull=False, overdue_from__lte=now) & ~Q(clear_until__gt=now)
    return rows.filter(never_done | overdue).values_list("asset", "period", "entry")


def lapsed_without_blocking(
    assets: Iterable[int], metro: Metro, now: datetime
) -> dict[tuple[int, str], bool]:
    """By asset and period: whether the work was ever done. A whole fleet may lack the same one."""
    periods = metro.rulebook.periods.items()
    mild = [key for key, each in periods if not each.blocks and each.unrecorded != "blocks"]
    rows = _lapsed(assets=list(assets), periods=mild, basis=basis_of(metro), now=now)
    return {(asset, period): entry is not None for asset, period, entry in rows}


def statuses_not_known_clear(
    assets: dict[int, Asset], metro: Metro, now: datetime, besides: Collection[tuple[int, str]]
) -> Iterator[DeadlineStatus]:
    """The status of each other period, except those whose `clear_until` is still ahead."""
    rulebook, basis = metro.rulebook, basis_of(metro)
    known = Counter(dict(_count_clear(assets=list(assets), basis=basis, now=now)))
    known.update(asset for asset, _period in besides)
    in_doubt = (
        asset
        for id_, asset in assets.items()
        if known[id_] != rulebook.count_periods(asset.kind, id_)
    )
    for asset, row in _rows_of(in_doubt, rulebook):
        is_clear = row.basis == basis and row.clear_until and row.clear_until > now
        if not is_clear and (asset.id, row.period) not in besides:
            row.asset = asset
            yield deadline_status_of(row, metro)


def refresh_deadlines(assets: Iterable[Asset], *, metro: Metro, now: datetime) -> None:
    """Work the rows out anew from completions and runs, so that order of arrival cannot matter."""
    remaining = iter(assets)
    while chunk := list(islice(remaining, CHUNK)):
        before = _stored(chunk)
        changed, fulfilments = [], []
        for deadline in _computed(chunk, metro, now):
            old = before.pop((deadline.asset_id, deadline.period), None)
            if old is None or _figures(old) != _figures(deadline):
                changed.append(deadline)
                fulfilments += _fulfilment(old, deadline, metro) if old else []
        if before:
            Deadline.objects.filter(id__in=[obsolete.id for obsolete in before.values()]).delete()
        insert_many(fulfilments)
        insert_many(changed, replacing=KEY)


def trial_statuses(
    assets: Iterable[Asset], metro: Metro, now: datetime
) -> Iterator[DeadlineStatus]:
    """From completions and runs, with nothing stored: for rules that are not yet in force."""
    remaining = iter(assets)
    while chunk := list(islice(remaining, CHUNK)):
        yield from (
            deadline_status_of(deadline, metro) for deadline in _computed(chunk, metro, now)
        )


@prepared
def _extensions(assets: list[int]) -> QuerySet[Extension]:
    return Extension.objects.filter(asset__among=assets).order_by("id")


def _computed(assets: list[Asset], metro: Metro, now: datetime) -> Iterator[Deadline]:
    rulebook, latest = metro.rulebook, _latest_completions(assets, metro.rulebook)
    extensions = _extensions(assets=[asset.id for asset in assets])
    extended = {(row.asset_id, row.period, row.cycle): row for row in extensions}
    basis = basis_of(metro)
    called = {(c.asset_id, c.period): c.entry_id for c, _waiting in unmet_calls(assets, rulebook)}
    for asset in assets:
        for key, period in rulebook.periods_for(asset.kind, asset.id).items():
            done = [row for row in latest[asset.id] if row[0].meets(period)]
            if asset.span:
                oldest = stalest(last_done(asset, key, rulebook, asset.span))
                done = [(oldest, Usage())] if oldest else []
            deadline = Deadline(asset=asset, period=key, called_by_id=called.get((asset.id, key)))
            if done:
                last, used = max(done, key=lambda row: (row[0].done_at, row[0].id))
                deadline.entry_id, deadline.done_at = last.entry_id, last.done_at
                deadline.hours, deadline.km = used.hours, used.km
                if extension := extended.get((asset.id, key, last.done_at)):
                    deadline.extension_id = extension.entry_id
                    deadline.extended_km = extension.limit_km
                if period.every and period.every.counted_from:
                    deadline.planned_on = _planned_on(deadline, period, metro)
            status, deadline.basis = deadline_status_of(deadline, metro), basis
            _set_times(deadline, status, now)
            if _is_clear(status, now):
                deadline.clear_until = status.due.due_at or FOR_EVER
            yield deadline


def _is_clear(status: DeadlineStatus, now: datetime) -> bool:
    """True if it neither blocks nor calls for a caution."""
    due = status.due
    is_unset = due.every is None and status.period.blocks
    return not (
        due.state(now) == State.OVERDUE or due.is_called or is_unset or status.lacks_a_record
    )


def _planned_on(deadline: Deadline, period: Period, metro: Metro) -> date:
    assert period.every is not None
    done = Completion.objects.filter(asset=deadline.asset_id, procedure__in=period.procedures)
    moments = done.filter(done_at__lte=deadline.done_at).values_list("done_at", flat=True)
    return next_planned(period.every, map(metro.calendar.date_of, moments))


def _fulfilment(old: Deadline, new: Deadline, metro: Metro) -> list[Fulfilment]:
    """If new work has moved the deadline on, a record of whether that work was late."""
    if not (new.done_at and new.entry_id) or (old.done_at and old.done_at >= new.done_at):
        return []
    old.asset, old.hours, old.km = new.asset, old.hours - new.hours, old.km - new.km
    due = deadline_status_of(old, metro).due
    # A check that holds for a day is never late: the machine only waits for it.
    if due.every is None or due.every.operating_days:
        return []
    if not (due.due_on != new.due_on if due.every.counted_from else old.done_at):
        return []
    is_late = due.state(new.done_at) == State.OVERDUE
    work = {"entry_id": new.entry_id, "done_at": new.done_at, "is_late": is_late}
    return [Fulfilment(asset=new.asset, period=new.period, **work)]


@prepared
def _last_of_each_work(assets: list[int], maintenance: list[str]) -> QuerySet[Any]:
    same_work = Completion.objects.filter(asset=OuterRef("asset"), procedure=OuterRef("procedure"))
    runs = Run.objects.filter(asset=OuterRef("asset"), ended_at__gte=OuterRef("done_at"))
    # A run with no time never uses up the maintenance that it came back to.
    runs = runs.filter(Q(back_after=None) | Q(back_after__gte=OuterRef("runs_from")))
    is_maintenance = When(procedure__among=maintenance, then="done_at")
    return (
        Completion.objects.filter(asset__among=assets)
        .filter(~Exists(same_work.filter(done_at__gt=OuterRef("done_at"))))
        .alias(runs_from=Case(is_maintenance, default=Value(LONG_AGO)))
        .annotate(
            run_hours=Subquery(runs.values("asset").annotate(total=Sum("hours")).values("total")),
            run_km=Subquery(runs.values("asset").annotate(total=Sum("km")).values("total")),
        )
    )


def _latest_completions(
    assets: list[Asset], rulebook: Rulebook
) -> dict[int, list[tuple[Completion, Usage]]]:
    """By asset: the last completion of each procedure, with the running since."""
    found: dict[int, list[tuple[Completion, Usage]]] = defaultdict(list)
    whole = [asset.id for asset in assets if not asset.span]  # the others go by stretches
    for row in _last_of_each_work(assets=whole, maintenance=rulebook.maintenance) if whole else ():
        run = Usage(exact(row.run_hours), exact(row.run_km))
        found[row.asset_id].append((row, run + Usage(row.hours_since, row.km_since)))
    return found


def _set_times(deadline: Deadline, status: DeadlineStatus, now: datetime) -> None:
    due = status.due
    if status.asset.status != Asset.Status.IN_SERVICE or due.state(now) == State.UNSET:
        return
    has_no_start = due.done_at is None and due.due_at is None
    by_use = due.every and (has_no_start or due.past_hours or due.past_km)
    deadline.due_on = due.due_on
    deadline.overdue_from = ALREADY if by_use else due.due_at
    deadline.near_from = ALREADY if by_use or due.near_by_use or due.is_called else due.near_from
    deadline.remind_at = deadline.near_from
