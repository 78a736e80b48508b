"""From a file's columns to samples in order of chainage."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from inspections.rules.numbers import parse_number
from inspections.rules.spans import hull, millimetres
from inspections.rules.wording import number_text
from inspections.tables.errors import TableError
from inspections.tables.logs import Log
from inspections.tables.series import Floats, Parser, Series, cell_error, read_series
from track.chainage import EVERYWHERE, PICKET, Chainage
from track.design import GEOMETRY, MICRONS
from track.locator import TrackLocator
from track.recordings.columns import ALL_RUNS, ASK, CANT, CHANNELS, GAUGE, MEASURED, UNITS, Columns
from track.recordings.runs import BACK, MOST_RUNS, Run, overlap, question, runs_in
from track.recordings.vectors import SCALE, design_along

Distances = NDArray[np.int64]
LARGEST_MM = 100_000
RESTARTS_BELOW_M = 5
OVERRUN = 1.1  # an odometer runs a little over before the post is marked
KILOMETRE = re.compile(
    r"(?:(?:km|км|k) ?)?([0-9]{1,4}) ?\+ ?([0-9]{1,4}(?:[.,][0-9]+)?)", re.IGNORECASE
)
# A run whose usual gauge is outside this was read in the wrong terms; no limit is meant.
LIKELY_GAUGE_MM = (500, 2000)


@dataclass(frozen=True)
class Samples:
    """Values are whole numbers of 1/SCALE mm, held in floats so that a dropout can be NaN."""

    distance: Distances
    channels: dict[str, Floats]
    is_falling: bool = False
    before_zero: int = 0  # samples of the run-up that lie before ПК 0, and are left out


def read_samples(
    log: Log,
    columns: Columns,
    locator: TrackLocator,
    on_rows: Callable[[int], None] = lambda _n: None,
    run: str = "",
) -> Samples:
    """`run` is a run's number, ALL_RUNS, or ASK. If empty, it asks only where it cannot go on."""
    chosen = columns.chainage | columns.channels
    index = {key: log.headings.index(name) for key, name in chosen.items() if name in log.headings}
    parsers = _parsers(log, columns, index, locator.layout.chainage)
    figure, word = _dropout(columns.no_reading)
    series = read_series(log, list(index.values()), parsers=parsers, on_rows=on_rows, absent=word)

    def refuse(key: str, bad: NDArray[np.bool_], cause: str) -> None:
        if bad.any():
            raise cell_error(int(series.rows[bad.argmax()]), chosen[key], cause)

    channels, readings = {}, locator.rulebook.procedures[GEOMETRY].readings
    for name in (n for n in columns.channels if n in index and CHANNELS[n][0] in readings):
        values = series.columns[index[name]]
        if figure is not None:
            values[values == figure] = np.nan
        values *= UNITS[columns.gauge_unit if name == GAUGE else columns.unit]
        refuse(name, np.abs(values) > LARGEST_MM, _("This is too large to be a reading."))
        if not np.isnan(values).all():
            channels[name] = np.rint(values * SCALE, out=values)
    if not channels:
        raise TableError(_("The chosen columns hold no readings."), setting="columns")
    is_read = np.logical_or.reduce([~np.isnan(values) for values in channels.values()])
    along = {"whole" if index[k] in parsers else k: index[k] for k in columns.chainage}
    chosen["whole"] = next(iter(columns.chainage.values()))
    distance = _distances(series, along, locator, is_read, refuse)
    kept = np.flatnonzero(is_read)
    metres = series.columns[index["metres"]][kept] if columns.metres else None
    runs = _chosen_runs(distance[kept], metres, series.rows[kept], columns, locator, run)
    kept_by_run = [(kept[each.samples], each) for each in runs]
    is_read[:] = False
    for own, _run in kept_by_run:
        is_read[own] = True
    _require_on_track(distance, is_read, kept_by_run, locator, partial(refuse, next(iter(along))))
    for values in channels.values() if len(kept) > is_read.sum() else ():
        values[~is_read] = np.nan
    if GAUGE in channels:
        channels[GAUGE] += _gauge_base(columns, locator, distance, channels[GAUGE])
        _require_likely(channels[GAUGE])
        refuse(GAUGE, channels[GAUGE] < 0, _("This value cannot be negative."))
    return _in_order(distance, channels, kept_by_run, columns)


def _dropout(written: str) -> tuple[float | None, str]:
    """As a figure, or else as a word."""
    try:
        return float(parse_number(written)), ""
    except ValueError:
        return None, written


def _parsers(
    log: Log, columns: Columns, index: dict[str, int], chainage: Chainage
) -> dict[int, Parser]:
    """For a column that holds whole places as text."""
    if columns.metres:
        return {}
    if columns.pickets:
        return {index["pickets"]: lambda text: _whole_picket(text, chainage)}
    column = index["kilometres"]
    is_text = any(
        KILOMETRE.fullmatch(cell) for row in log.preview() for cell in row[column : column + 1]
    )
    return {column: lambda text: _whole_kilometre(text, chainage)} if is_text else {}


def _whole_kilometre(text: str, chainage: Chainage) -> float:
    if (found := KILOMETRE.fullmatch(text)) is None:
        raise ValueError(_("Expected kilometres and metres, such as 130+0100.25."))
    start, end = (chainage.start_of((int(found[1]) + n) * 10) for n in (0, 1))
    if (past := float(found[2].replace(",", ".")) * 1000) > (end - start) * OVERRUN:
        raise ValueError(_("This is past the next post."))
    return start + past


def _whole_picket(text: str, chainage: Chainage) -> float:
    if text.isdecimal():
        return chainage.parse_point(f"ПК {text}")
    if "+" not in text and text[:1].isdigit():
        raise ValueError(_("Expected a picket, such as 123+45,6."))
    return chainage.parse_point(text)


def _distances(
    series: Series, index: dict[str, int], locator: TrackLocator, is_read: Any, refuse: Any
) -> Distances:
    layout, parts = locator.layout, {}
    for key, column in index.items():
        values = series.columns[column]
        refuse(key, is_read & np.isnan(values), _("There are readings here, but no chainage."))
        parts[key] = values = np.where(is_read, values, 0)
        refuse(key, np.abs(values) > EVERYWHERE.end, _("This is too large to be a reading."))
    past = parts.get("metres", np.zeros(len(is_read))) * 1000
    post = next((key for key in ("kilometres", "pickets") if key in parts), None)
    if "whole" in parts:
        past = parts["whole"]
    elif post:
        whole, size = np.floor(parts[post]), 10 if post == "kilometres" else 1
        if "metres" in parts:
            refuse(post, whole != parts[post], _("Expected a whole number."))
        past += (parts[post] - whole) * size * PICKET
        start, end = (_start_of(layout.chainage, (whole + n) * size) for n in (0, 1))
        refuse(list(parts)[-1], past > (end - start) * OVERRUN, _("This is past the next post."))
        past += start
    return np.rint(past).astype(np.int64)


def _chosen_runs(
    distance: Distances,
    metres: Floats | None,
    rows: Distances,
    columns: Columns,
    locator: TrackLocator,
    chosen: str,
) -> list[Run]:
    runs, chainage, restart = runs_in(distance), locator.layout.chainage, ""
    # Where the count falls to zero, or leaves it, the file may only lack its column of posts.
    for first in (each.samples.start for each in runs[1:] if metres is not None):
        assert metres is not None
        is_leap = abs(distance[first] - distance[first - 1]) > BACK
        if is_leap and min(metres[first - 1], metres[first]) <= RESTARTS_BELOW_M:
            cause = _(
                "The metres start again here. Choose their picket or kilometre, or split the file."
            )
            restart = str(cell_error(int(rows[first]), columns.metres, cause))
            break
    is_by_picket = all(each.span.length <= PICKET * OVERRUN for each in runs)
    if restart and (is_by_picket or len(runs) > MOST_RUNS):
        raise TableError(restart)
    if len(runs) > MOST_RUNS:  # in no order, then, as a table that was sorted by another column
        if columns.facing == "travel":
            raise TableError(
                _("The run goes both ways, so left cannot be told from right. Split it.")
            )
        return [
            Run(slice(None), hull(each.span for each in runs), bool(distance[-1] < distance[0]))
        ]
    if chosen.isdecimal() and 0 < int(chosen) <= len(runs):
        return [runs[int(chosen) - 1]]
    is_open = chosen != ALL_RUNS and (restart or (chosen == ASK and overlap(runs)))
    if is_open or chosen.isdecimal():
        raise question(runs, rows, chainage, restart)
    return runs


def _require_on_track(
    distance: Distances,
    is_read: NDArray[np.bool_],
    runs: list[tuple[Distances, Run]],
    locator: TrackLocator,
    refuse: Callable[[NDArray[np.bool_], str], None],
) -> None:
    """A run may set out a little before zero, or roll on past it at its end."""
    layout = locator.layout
    reach = layout.extent.widened(millimetres(locator.rulebook.settings.section_m))
    cause = _("This is off the track, which is %(track)s.") % {"track": layout.text(layout.extent)}
    refuse(is_read & ((distance < reach.start) | (distance > reach.end)), cause)
    if (is_before := is_read & (distance < 0)).any():
        for own, _run in runs:
            inside = own[distance[own] >= 0]
            is_before[own] &= (own > inside[0]) & (own < inside[-1]) if len(inside) else True
        refuse(is_before, _("This value cannot be negative."))


def _start_of(chainage: Chainage, pickets: Floats) -> Floats:
    odd = sorted(chainage.odd)
    surplus = np.cumsum([0, *(chainage.odd[picket] - PICKET for picket in odd)])
    return pickets * PICKET + surplus[np.searchsorted(odd, pickets)]


def _gauge_base(columns: Columns, locator: TrackLocator, distance: Distances, gauge: Floats) -> Any:
    if columns.gauge_as != "design_deviation":
        return round(float(columns.gauge_base_mm or 0) * SCALE)
    design = design_along(locator.pieces, distance)
    is_known = design.is_given & (design.nominal > 0)
    if not (is_known & ~np.isnan(gauge)).any():
        raise TableError(_("Gauge is given from the design, and this stretch has no design."))
    return np.where(is_known, design.nominal * (SCALE // MICRONS), np.nan)


def _require_likely(gauge: Floats) -> None:
    usual = float(np.median(gauge[~np.isnan(gauge)][:: max(len(gauge) // 2000, 1)])) / SCALE
    if not LIKELY_GAUGE_MM[0] <= usual <= LIKELY_GAUGE_MM[1]:
        message = _(
            "The gauge reads about %(n)s mm. Check its unit, and whether it is a deviation."
        )
        raise TableError(message % {"n": number_text(f"{usual:g}")}, setting="columns")


def _in_order(
    distance: Distances,
    channels: dict[str, Floats],
    runs: list[tuple[Distances, Run]],
    columns: Columns,
) -> Samples:
    every = np.concatenate([own for own, _run in runs]) if runs[1:] else runs[0][0]
    kept = every[distance[every] >= 0]
    order = kept[np.argsort(distance[kept], kind="stable")]
    found = {name: values[order] for name, values in channels.items()}
    if CANT in found and columns.cant_positive == "right":
        found[CANT] = -found[CANT]
    if columns.facing == "travel" and any(run.is_falling for _own, run in runs):
        is_turned = np.zeros(len(distance), bool)
        for own, run in runs:
            is_turned[own] = run.is_falling
        found = _turned(found, is_turned[order])
    return Samples(distance[order], found, runs[0][1].is_falling, len(every) - len(kept))


def _turned(channels: dict[str, Floats], where: NDArray[np.bool_]) -> dict[str, Floats]:
    """Where the instrument faced falling chainage, its left is the track's right."""
    found, absent = dict[str, Floats](), np.full(len(where), np.nan)
    for name in MEASURED:
        quantity, _bar, rail = name.partition("_")
        other = f"{quantity}_{'left' if rail == 'right' else 'right'}" if rail else name
        if name in channels or other in channels:
            sign = -1 if quantity in (CANT, "alignment") else 1
            values = np.where(where, sign * channels.get(other, absent), channels.get(name, absent))
            found |= {} if np.isnan(values).all() else {name: values}
    return found
