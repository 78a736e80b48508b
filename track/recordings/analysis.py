"""From samples to findings, and to what was and was not judged."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from inspections.defects.located_findings import LocatedFinding
from inspections.rules.judging import Result
from inspections.rules.procedures import Check, Procedure
from inspections.rules.schema import Settings
from inspections.rules.spans import Span, merged, millimetres, uncovered
from inspections.rules.wording import number_text
from inspections.tables.errors import TableError
from inspections.tables.series import Floats
from track.design import GEOMETRY, MICRONS
from track.locator import TrackLocator
from track.recordings import signals
from track.recordings.columns import CANT, CHANNELS, GAUGE, RUN_OFF, TWIST
from track.recordings.doubts import find_doubts
from track.recordings.judging import BLANK, FAILED, LACKING, NOT_JUDGED, PASSED, Judge, readings_of
from track.recordings.report import Report, Spread, check_name
from track.recordings.samples import Samples
from track.recordings.signals import Distances
from track.recordings.traces import Traces
from track.recordings.vectors import SCALE, all_of, any_of, design_along

BLOCK = 50_000  # samples judged at once; their arrays stay in the processor's cache
MOST_FINDINGS = 5_000


@dataclass
class Trial:
    """One check on one rail, along the whole run."""

    judge: Judge
    check: Check
    rail: str
    status: NDArray[np.int8]
    row: NDArray[np.int16]
    excess: NDArray[np.float32]  # below zero where the value is within its range


def bases(settings: Settings) -> dict[str, int]:
    return {
        TWIST: millimetres(settings.twist_base_m),
        RUN_OFF: millimetres(settings.run_off_base_m),
    }


def with_derived(samples: Samples, settings: Settings, procedure: Procedure) -> dict[str, Floats]:
    """Twist and run-off are rounded to a thousandth, and then judged as any reading is."""
    channels, gap = dict(samples.channels), millimetres(settings.longest_gap_m)
    for name, source in ((TWIST, CANT), (RUN_OFF, GAUGE)):
        if source in channels and CHANNELS[name][0] in procedure.readings:
            base = bases(settings)[name]
            change = signals.change_over(samples.distance, channels[source], base, gap)
            change *= (1000 / base if name == RUN_OFF else 1) / (SCALE // MICRONS)
            channels[name] = np.rint(change, out=change) * (SCALE // MICRONS)
    return {name: channels[name] for name in CHANNELS if name in channels}


def analyse(
    samples: Samples,
    locator: TrackLocator,
    on_share: Callable[[float], None] = lambda _share: None,
    *,
    is_new: bool = True,
) -> tuple[Report, Traces]:
    settings, procedure = locator.rulebook.settings, locator.rulebook.procedures[GEOMETRY]
    distance, channels = samples.distance, with_derived(samples, settings, procedure)
    gap = millimetres(settings.longest_gap_m)
    judges = {
        over: Judge(locator, distance, _with_twist_over(over, distance, channels, locator))
        for over in {None, *(check.over_m for check in procedure.checks)}
    }
    trials = list(_trials(procedure, judges))
    traces = Traces(distance, {name: np.empty(len(distance), np.float32) for name in channels})
    for start in range(0, len(distance), BLOCK):
        _judge_block(judges[None], slice(start, start + BLOCK), trials, traces)
        on_share(min((start + BLOCK) / len(distance), 1))

    runs = [(trial, run) for trial in trials for run in _failing_runs(trial, distance, gap)]
    if is_new and len(runs) > MOST_FINDINGS:
        message = _(
            "It gives %(n)s findings, and one recording holds %(most)s. "
            "Check the track, units and signs; if they are right, split the file."
        )
        figures = {"n": number_text(len(runs)), "most": number_text(MOST_FINDINGS)}
        raise TableError(message % figures, setting="columns")
    findings = [_finding(trial, run) for trial, run in runs]
    worst = _worst_results(trials)

    span = Span(int(distance[0]), int(distance[-1]))
    required = [key for key, reading in procedure.readings.items() if reading.field.required]
    present = {key: [n for n in channels if CHANNELS[n][0] == key] for key in required}
    absent = [key for key, names in present.items() if not names]
    is_read = all_of(~np.isnan(channels[name]) for names in present.values() for name in names)
    is_read = np.broadcast_to(is_read, distance.shape)
    is_open = np.broadcast_to(any_of(_undecided(t, required) for t in trials), distance.shape)
    doubts = find_doubts(distance, samples.channels, settings)
    doubted = merged(doubt.span for doubt in doubts)

    def believed(spans: list[Span]) -> list[Span]:
        return [piece for span in spans for piece in uncovered(span, doubted)] if doubts else spans

    covered = [] if absent else believed(signals.stretches(distance[is_read & ~is_open], gap))

    def by_check(where: Callable[[Trial], Any]) -> dict[str, list[Span]]:
        return {
            check_name(trial.check.key, trial.rail): believed(
                _stretches(trial, where(trial), settings)
            )
            for trial in trials
        }

    report = Report(
        span=span,
        samples=len(distance),
        step_mm=signals.usual_step(distance),
        is_falling=samples.is_falling,
        dropouts={name: int(np.isnan(v).sum()) for name, v in samples.channels.items()},
        covered=[stretch for stretch in covered if stretch.length],
        gaps=uncovered(span, signals.stretches(distance[is_read], gap), gap),
        unjudged=signals.stretches(distance[is_open], gap),
        missing=[*absent, *sorted({key for t in trials for key in _lacks(t)})],
        read=by_check(lambda trial: trial.status != BLANK),
        judged=by_check(lambda trial: (trial.status == PASSED) | (trial.status == FAILED)),
        worst=worst,
        findings=sorted(findings, key=lambda finding: finding.span),
        spreads=_spreads(samples, traces, locator.sections_for_spread(span)),
        doubts=doubts,
    )
    return report, traces


def _with_twist_over(
    over_m: Decimal | None, distance: Distances, channels: dict[str, Floats], locator: TrackLocator
) -> dict[str, Floats]:
    """With twist as the greatest change of cross-level within that length."""
    if over_m is None or TWIST not in channels:
        return channels
    within, twist = millimetres(over_m), np.empty(len(distance))
    for start in range(0, len(distance), BLOCK):
        first, end = int(np.searchsorted(distance, distance[start] - within)), start + BLOCK
        design = design_along(locator.pieces, at := distance[first:end])
        cross_level = channels[CANT][first:end] - design.cant * (SCALE // MICRONS)
        cross_level[~design.is_given] = np.nan
        twist[start:end] = signals.greatest_change(at, cross_level, within)[start - first :]
    return channels | {TWIST: twist}


def _trials(procedure: Procedure, judges: dict[Decimal | None, Judge]) -> Iterator[Trial]:
    for check in (check for check in procedure.checks if not check.is_fault):
        judge = judges[check.over_m]
        channels, count = judge.channels, len(judge.distance)
        rails = {CHANNELS[name][1] for name in channels if CHANNELS[name][0] in readings_of(check)}
        for rail in sorted(rails - {""} or rails):
            empty: Any = (np.empty(count, kind) for kind in (np.int8, np.int16, np.float32))
            yield Trial(judge, check, rail, *empty)


def _judge_block(whole: Judge, block: slice, trials: list[Trial], traces: Traces) -> None:
    parts = {id(whole): (judge := whole.part(block))}
    for trial in trials:
        if id(trial.judge) not in parts:
            parts[id(trial.judge)] = trial.judge.part(block, judge.design)
        judged = parts[id(trial.judge)].all(trial.check, trial.rail)
        trial.status[block], trial.row[block] = judged.status, judged.row
        beyond = np.fmax(judged.low - judged.value, judged.value - judged.high)
        trial.excess[block] = np.where(np.isnan(beyond), np.abs(judged.value), beyond)
    design = {GAUGE: judge.design.nominal, CANT: judge.design.cant}
    for name, values in judge.channels.items():
        traces.channels[name][block] = values / SCALE - design.get(name, 0) / MICRONS


def _undecided(trial: Trial, required: list[str]) -> Any:
    is_needed = not readings_of(trial.check).isdisjoint(required)
    return (trial.status == LACKING) | ((trial.status == NOT_JUDGED) & is_needed)


def _lacks(trial: Trial) -> list[str]:
    lacking = np.flatnonzero(trial.status == LACKING)
    result = trial.judge.one(trial.check, int(lacking[0]), trial.rail) if len(lacking) else None
    return result.lacks if result else []


def _gravest(trial: Trial, among: NDArray[np.int64]) -> int:
    """Of failing samples: the worst outcome, then the lowest speed, then the furthest out."""
    limits, rows = trial.check.limits, trial.row[among]

    if len(limits) > 1:
        seen = set(rows.tolist()) if len(rows) < 100 else set(np.unique(rows).tolist())
        least = min(limits[row].gravity for row in seen)
        if len(alike := [row for row in seen if limits[row].gravity == least]) < len(seen):
            among = among[np.isin(rows, alike)]
    return int(among[trial.excess[among].argmax()])


def _failing_runs(trial: Trial, distance: NDArray[np.int64], gap: int) -> list[Any]:
    """A run ends at a gap, or at a place where the check was only ever passed."""
    failing = np.flatnonzero(trial.status == FAILED)
    if not len(failing):
        return []
    at, passing = distance[failing], distance[trial.status == PASSED]
    passed_between = np.searchsorted(passing, at[1:]) > np.searchsorted(passing, at[:-1], "right")
    breaks = np.flatnonzero(passed_between | (np.diff(at) > gap)) + 1
    return list(np.split(failing, breaks))


def _reach(check: Check, settings: Settings) -> int:
    """How far back from its sample a check looks: a change over a base lies between its ends."""
    if check.over_m:
        return millimetres(check.over_m)
    used = (
        base for name, base in bases(settings).items() if CHANNELS[name][0] in readings_of(check)
    )
    return max(used, default=0)


def _stretches(trial: Trial, where: Any, settings: Settings) -> list[Span]:
    """The track that these samples of a check speak for."""
    distance, gap = trial.judge.distance, millimetres(settings.longest_gap_m)
    if trial.check.over_m:  # which takes any two samples, and so shows nothing of a gap
        is_before = np.r_[where[1:] & (np.diff(distance) <= gap), False]
        return signals.stretches(distance[where | is_before], gap)
    back = _reach(trial.check, settings)
    return [Span(start - back, end) for start, end in signals.stretches(distance[where], gap)]


def _finding(trial: Trial, run: NDArray[np.int64]) -> LocatedFinding:
    judge, peak = trial.judge, _gravest(trial, run)
    result = judge.one(trial.check, peak, trial.rail)
    if result is None or result.outcome is None:
        raise AssertionError(f"The two judges disagree on {trial.check.key} at sample {peak}.")
    back = _reach(trial.check, judge.locator.rulebook.settings)
    start = max(int(judge.distance[run[0]]) - back, int(judge.distance[0]))
    span = Span(start, int(judge.distance[run[-1]]))
    return LocatedFinding(span, int(judge.distance[peak]), result.outcome, result, trial.rail)


def _worst_results(trials: list[Trial]) -> list[Result]:
    found: dict[str, list[tuple[tuple[int, float], Result]]] = defaultdict(list)
    for trial in trials:
        for rank, status in enumerate((FAILED, PASSED, NOT_JUDGED, LACKING)):
            if len(among := np.flatnonzero(trial.status == status)):
                worst = int(among[trial.excess[among].argmax()])
                worst = _gravest(trial, among) if status == FAILED else worst
                if result := trial.judge.one(trial.check, worst, trial.rail):
                    found[trial.check.key].append(((rank, -trial.excess[worst]), result))
                break
    return [min(rails, key=lambda pair: pair[0])[1] for rails in found.values()]


def _spreads(samples: Samples, traces: Traces, sections: list[Span]) -> list[Spread]:
    found: dict[Span, Spread] = {}
    for name in samples.channels:
        values = traces.channels[name]
        for span, spread, is_read in signals.spread_by_section(traces.distance, values, sections):
            row = found.setdefault(span, Spread(span, {}))
            row.by_channel[name], row.is_partial = f"{spread:.3f}", row.is_partial or not is_read
    return [found[span] for span in sorted(found)]
