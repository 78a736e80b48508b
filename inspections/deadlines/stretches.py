"""Periods of a long asset: work counts only for the stretch on which it was done."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import groupby

from inspections.deadlines.models import Call, Completion
from inspections.register.models import Asset, Metro
from inspections.rules.periods import State, Usage, work_out_due
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import Span, first_over, hull, millimetres, uncovered

NOWHERE = Span(0, 0)  # stands for the whole of an asset that has no length
Stretch = tuple[Span, Completion | None]


def last_done(asset: Asset, period: str, rulebook: Rulebook, over: Span) -> list[Stretch]:
    """Each piece of `over` with the last work on it."""
    done = Completion.objects.filter(asset=asset, procedure__in=rulebook.periods[period].procedures)
    covers = ((row.span or over, row) for row in done.order_by("-done_at", "-id").iterator(500))
    return list(first_over(over, covers, millimetres(rulebook.settings.longest_gap_m)))


def stalest(stretches: list[Stretch]) -> Completion | None:
    done = [row for _span, row in stretches if row]
    return min(done, key=lambda row: row.done_at) if len(done) == len(stretches) else None


def unmet_calls(assets: Iterable[Asset], rulebook: Rulebook) -> Iterator[tuple[Call, list[Span]]]:
    """Each call that later work has not met in full, with the stretches that still wait."""
    called = {key for event in rulebook.contents.events.values() for key in event.calls_for}
    kinds = {kind for key in called for kind in rulebook.periods[key].kinds}
    known = {asset.id: asset for asset in assets if asset.kind in kinds}
    if not known:
        return
    calls = Call.objects.filter(asset__in=list(known), period__in=called)
    sliver = millimetres(rulebook.settings.longest_gap_m)
    for (id_, period), group in groupby(
        calls.order_by("asset", "period", "id"), lambda call: (call.asset_id, call.period)
    ):
        own = list(group)
        whole = known[id_].span or hull(call.span or NOWHERE for call in own)
        stretches = last_done(known[id_], period, rulebook, whole)
        for call in own:
            since = (span for span, row in stretches if row and row.done_at > call.since)
            if waiting := uncovered((call.span or whole).clipped(whole), since, sliver):
                yield call, waiting


def overdue_stretches(
    assets: Sequence[Asset], metro: Metro, now: datetime
) -> dict[tuple[int, str], list[Span]]:
    """By asset and period, in one query. With no figure set, those where it was never done."""
    rulebook, calendar = metro.rulebook, metro.calendar
    periods = {
        key: p for kind in {a.kind for a in assets} for key, p in rulebook.periods_for(kind).items()
    }

    @cache
    def is_in_time(key: str, done_at: datetime) -> bool:
        due = work_out_due(
            periods[key],
            done_at=done_at,
            used=Usage(),
            calendar=calendar,
            settings=rulebook.settings,
        )
        return due.state(now) != State.OVERDUE

    done = defaultdict(list)
    procedures = {procedure for period in periods.values() for procedure in period.procedures}
    for row in Completion.objects.filter(asset__in=assets, procedure__in=procedures):
        done[row.asset_id, row.procedure].append(row)
    return {
        (asset.id, key): uncovered(
            whole,
            (
                row.span or whole
                for procedure in period.procedures
                for row in done[asset.id, procedure]
                if is_in_time(key, row.done_at)
            ),
            millimetres(rulebook.settings.longest_gap_m),
        )
        for asset in assets
        for key, period in rulebook.periods_for(asset.kind, asset.id).items()
        if (whole := asset.span) and (period.is_set or period.unrecorded != "nothing")
    }
