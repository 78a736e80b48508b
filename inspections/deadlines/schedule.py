"""Where each period stands for each asset."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from itertools import islice

from django.db.models import Exists, OuterRef, Q, Subquery, Sum

from inspections.deadlines.models import Completion, Deadline, Extension, Run, exact
from inspections.deadlines.stretches import last_done, stalest, unanswered
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Due, State, Usage, work_out_due
from inspections.rules.rulebook import BUILT_ON, Rulebook
from inspections.rules.schema import Period

ALREADY = datetime(2000, 1, 1, tzinfo=UTC)  # sorts ahead of any date that is still to come
CHUNK = 200


@dataclass(frozen=True)
class Standing:
    asset: Asset
    key: str
    period: Period
    due: Due
    deadline: Deadline
    # Both set by mileage.with_expected_dates.
    expected_on: date | None = None  # when the nominal distance should be reached
    has_plan: bool = False  # some of the running counted is only planned


def periods_within(asset: Asset, rulebook: Rulebook) -> dict[str, Period]:
    """Its own, and those of its parts."""
    kinds = dict.fromkeys(member.kind for member in asset.with_parts())
    return {key: period for kind in kinds for key, period in rulebook.periods_for(kind).items()}


def standing_of(deadline: Deadline, metro: Metro, planned: Usage | None = None) -> Standing:
    asset, period = deadline.asset, metro.rulebook.periods[deadline.period]
    built_on = asset.passport.get(BUILT_ON)
    due = work_out_due(
        period,
        done_at=deadline.done_at,
        used=Usage(deadline.hours, deadline.km) + (planned or Usage()),
        calendar=metro.calendar,
        settings=metro.rulebook.settings,
        built_on=date.fromisoformat(built_on) if built_on and period.by_age else None,
        extended_km=deadline.extended_km,
    )
    if deadline.called_by_id:
        due = replace(due, is_called=True)
    return Standing(asset, deadline.period, period, due, deadline)


def standings(
    assets: Iterable[Asset], *, metro: Metro, planned: Usage | None = None
) -> Iterator[Standing]:
    """Every period of every asset. One that has no row has never been done."""
    # A scrapped asset is blocked for good, and owes no work.
    assets = [asset for asset in assets if asset.status != Asset.Status.SCRAPPED]
    stored = {(d.asset_id, d.period): d for d in Deadline.objects.filter(asset__in=assets)}
    for asset in assets:
        for key in metro.rulebook.periods_for(asset.kind):
            deadline = stored.get((asset.id, key)) or Deadline(period=key)
            deadline.asset = asset
            yield standing_of(deadline, metro, planned)


def refresh_deadlines(assets: Iterable[Asset], *, metro: Metro, now: datetime) -> None:
    """Work the rows out anew from completions and runs, so that order of arrival cannot matter."""
    remaining = iter(assets)
    while chunk := list(islice(remaining, CHUNK)):
        latest = _latest_completions(chunk)
        extensions = Extension.objects.filter(asset__in=chunk).order_by("id")
        extended = {(row.asset_id, row.period, row.cycle): row for row in extensions}
        calls = unanswered(chunk, metro.rulebook)
        called = {(call.asset_id, call.period): call.entry_id for call, _waiting in calls}
        deadlines, obsolete = [], Q(pk__in=[])
        for kind in {asset.kind for asset in chunk}:
            obsolete |= Q(asset__kind=kind) & ~Q(period__in=list(metro.rulebook.periods_for(kind)))
        for asset in chunk:
            for key, period in metro.rulebook.periods_for(asset.kind).items():
                done = [row for row in latest[asset.id] if row[0].procedure in period.procedures]
                if asset.span:
                    oldest = stalest(last_done(asset, key, metro.rulebook, asset.span))
                    done = [(oldest, Usage())] if oldest else []
                deadline = Deadline(asset=asset, period=key)
                deadline.called_by_id = called.get((asset.id, key))
                if done:
                    last, used = max(done, key=lambda row: (row[0].done_at, row[0].id))
                    deadline.entry_id, deadline.done_at = last.entry_id, last.done_at
                    deadline.hours, deadline.km = used.hours, used.km
                    if extension := extended.get((asset.id, key, last.done_at)):
                        deadline.extension_id = extension.entry_id
                        deadline.extended_km = extension.limit_km
                _set_times(deadline, standing_of(deadline, metro), now)
                deadlines.append(deadline)
        Deadline.objects.filter(obsolete, asset__in=chunk).delete()
        Deadline.objects.bulk_create(
            deadlines,
            update_conflicts=True,
            unique_fields=["asset", "period"],
            update_fields=[
                "entry",
                "done_at",
                "hours",
                "km",
                "extension",
                "extended_km",
                "called_by",
                "near_from",
                "overdue_from",
                "remind_at",
            ],
        )


def _latest_completions(assets: list[Asset]) -> dict[int, list[tuple[Completion, Usage]]]:
    """By asset: the last completion of each procedure, with the running since."""
    same_work = Completion.objects.filter(asset=OuterRef("asset"), procedure=OuterRef("procedure"))
    runs = Run.objects.filter(asset=OuterRef("asset"), ended_at__gte=OuterRef("done_at"))
    latest = (
        Completion.objects.filter(asset__in=assets)
        .filter(~Exists(same_work.filter(done_at__gt=OuterRef("done_at"))))
        .annotate(
            run_hours=Subquery(runs.values("asset").annotate(total=Sum("hours")).values("total")),
            run_km=Subquery(runs.values("asset").annotate(total=Sum("km")).values("total")),
        )
    )
    found: dict[int, list[tuple[Completion, Usage]]] = defaultdict(list)
    for row in latest:
        run = Usage(exact(row.run_hours), exact(row.run_km))
        found[row.asset_id].append((row, run + Usage(row.hours_since, row.km_since)))
    return found


def _set_times(deadline: Deadline, standing: Standing, now: datetime) -> None:
    due = standing.due
    if standing.asset.status != Asset.Status.IN_SERVICE or due.state(now) == State.UNSET:
        return
    by_use = due.every and (due.done_at is None or due.past_hours or due.past_km)
    deadline.overdue_from = ALREADY if by_use else due.due_at
    deadline.near_from = ALREADY if by_use or due.near_by_use or due.is_called else due.near_from
    deadline.remind_at = deadline.near_from
