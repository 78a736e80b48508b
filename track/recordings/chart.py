"""Lays out track/chart.html: a strip for each channel, with its tolerance band and findings."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from inspections.defects.located_findings import LocatedFinding
from inspections.rules.spans import Span, millimetres
from inspections.rules.wording import number_text
from track.axis import Axis
from track.design import GEOMETRY, MICRONS
from track.locator import TrackLocator
from track.recordings.columns import CANT, CHANNELS, GAUGE, channel_label
from track.recordings.judging import LACKING, Judge, readings_of
from track.recordings.traces import Traces

WIDTH, HEIGHT = 1000, 100
Line = tuple[Any, Any]  # distances and values; a NaN breaks it


def thinned(distance: Any, values: Any, view: Span, gap: int) -> Line:
    """The least and the greatest value in each column of the drawing, so that no peak is lost."""
    first, last = np.searchsorted(distance, (view.start - gap, view.end + gap + 1))
    distance, values = distance[first:last], values[first:last]
    is_read = ~np.isnan(values)
    distance, values = distance[is_read], values[is_read]
    if not len(distance):
        return distance, values
    after_gap = np.diff(distance, prepend=distance[0]) > max(gap, view.length // WIDTH)
    column = (distance - view.start) * WIDTH // max(view.length, 1)
    starts = np.flatnonzero(after_gap | (np.diff(column, prepend=column[0] - 1) > 0))
    low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    lifts = np.where(after_gap[starts], np.nan, low)
    return np.repeat(distance[starts], 3), np.column_stack([lifts, low, high]).ravel()


def _bands(
    locator: TrackLocator, view: Span, names: Sequence[str]
) -> Iterator[tuple[Any, Any, Any]]:
    """For each channel, the range that passes every check on it, at places along the view."""
    ends = [end + by for piece in locator.pieces for end in piece.span for by in (-1, 0, 1)]
    places = np.r_[np.linspace(*view, WIDTH // 4), ends].astype(np.int64)
    places = np.unique(places[(places >= view.start) & (places <= view.end)])
    judge = Judge(locator, places, dict.fromkeys(names, np.zeros(len(places))))
    design = {GAUGE: judge.design.nominal / MICRONS, CANT: judge.design.cant / MICRONS}
    for name in names:
        (key, rail), low, high = CHANNELS[name], np.nan * places, np.nan * places
        is_open = np.zeros(len(places), bool)
        for check in locator.rulebook.procedures[GEOMETRY].checks:
            # A graded limit lies so far out that the trace would be drawn flat.
            if check.value in (["reading", key], ["abs", ["reading", key]]) and not check.is_graded:
                judged = judge.all(check, rail)
                least = -judged.high if check.value[0] == "abs" else judged.low
                low, high = np.fmax(low, least), np.fmin(high, judged.high)
                is_open |= judged.status == LACKING
        low[is_open] = high[is_open] = np.nan
        yield places, low - design.get(name, 0), high - design.get(name, 0)


def _path(line: Line, axis: Axis, low: float, high: float) -> str:
    across = np.round(axis.share(line[0]) * WIDTH, 1)
    down = np.round((high - line[1].astype(float)) / (high - low) * HEIGHT, 1)
    steps, last = [], None
    for point in zip(across.tolist(), down.tolist(), strict=True):
        if np.isnan(point[1]):
            last = None
        elif point != last:
            # A lone sample is drawn as a dot.
            steps.append(("L{:g} {:g}" if last else "M{:g} {:g}h0").format(*point))
            last = point
    return "".join(steps)


def _band_path(band: tuple[Any, Any, Any], axis: Axis, low: float, high: float) -> str:
    places, least, most = band
    is_set = ~(np.isnan(least) & np.isnan(most))
    least, most = np.nan_to_num(least, nan=low), np.nan_to_num(most, nan=high)
    runs = np.split(np.arange(len(places)), np.flatnonzero(np.diff(is_set)) + 1)
    outlines = (
        (np.r_[places[run], places[run][::-1]], np.r_[least[run], most[run][::-1]])
        for run in runs
        if is_set[run[0]]
    )
    return "".join(_path(outline, axis, low, high) + "z" for outline in outlines)


def lane(
    name: str, label: str, lines: list[Line], band: Any, marks: list[dict[str, Any]], axis: Axis
) -> dict[str, Any]:
    """One strip. Any lines after the first are of an earlier run."""
    shown = np.concatenate([*(values for _at, values in lines), band[1], band[2]])
    shown = shown[~np.isnan(shown)] if not np.isnan(shown).all() else np.zeros(1)
    low, high = float(np.floor(shown.min() - 0.2)), float(np.ceil(shown.max() + 0.2))
    paths = [_path(line, axis, low, high) for line in lines]
    return {
        "name": name,
        "label": label,
        "low": number_text(f"{low:g}"),
        "high": number_text(f"{high:g}"),
        "zero": f"{high / (high - low) * HEIGHT:.1f}" if low < 0 < high else "",
        "trace": paths[0],
        "earlier": "".join(paths[1:]),
        "band": _band_path(band, axis, low, high),
        "findings": marks,
    }


def strip_chart(
    traces: Traces,
    locator: TrackLocator,
    view: Span,
    findings: Sequence[LocatedFinding],
    earlier: Traces | None = None,
) -> dict[str, Any]:
    axis, rulebook, lanes = Axis(view), locator.rulebook, []
    procedure, gap = rulebook.procedures[GEOMETRY], millimetres(rulebook.settings.longest_gap_m)
    names = list(traces.channels)
    for name, band in zip(names, _bands(locator, view, names), strict=True):
        runs = (run for run in (traces, earlier) if run and name in run.channels)
        lines = [thinned(run.distance, run.channels[name], view, gap) for run in runs]
        label, (key, rail) = channel_label(name, rulebook), CHANNELS[name]
        if name in (GAUGE, CANT) and locator.pieces:
            label = _("%(channel)s, from the design") % {"channel": label}
        checks = {check.key for check in procedure.checks if key in readings_of(check)}
        own = (f for f in findings if f.result.check in checks and f.side == rail)
        marks = {
            (b := mark(axis, f.span, f.severity))["x"] + f.severity: b
            for f in own
            if f.span.meets(view)
        }
        unit = rulebook.unit_label(procedure.readings[key].field.unit)
        lanes.append(lane(name, f"{label}, {unit}", lines, band, list(marks.values()), axis))
    return {"lanes": lanes, "plan": axis.plan(locator.layout), "view": locator.text(view)}


def mark(axis: Axis, span: Span, severity: str) -> dict[str, Any]:
    box = axis.box(span)
    return {"x": box["x"], "width": box["width"], "severity": severity}
