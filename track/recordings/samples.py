"""From a file's columns to samples in order of chainage."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from inspections.rules.spans import millimetres
from inspections.rules.wording import number_text
from inspections.tables.errors import TableError
from inspections.tables.logs import Log
from inspections.tables.series import Floats, Series, cell_error, read_series
from track.chainage import EVERYWHERE, PICKET, Chainage
from track.design import GEOMETRY, MICRONS
from track.locator import TrackLocator
from track.recordings.columns import CANT, CHANNELS, GAUGE, UNITS, Columns
from track.recordings.vectors import SCALE, design_along

Distances = NDArray[np.int64]
LARGEST_MM = 100_000
RESTARTS_BELOW_M = 5
# A run whose usual gauge is outside this was read in the wrong terms; no limit is meant.
LIKELY_GAUGE_MM = (500, 2000)


@dataclass(frozen=True)
class Samples:
    """Values are whole numbers of 1/SCALE mm, held in floats so that a dropout can be NaN."""

    distance: Distances
    channels: dict[str, Floats]
    is_falling: bool = False


def read_samples(
    log: Log,
    columns: Columns,
    locator: TrackLocator,
    on_rows: Callable[[int], None] = lambda _n: None,
) -> Samples:
    chosen = columns.chainage | columns.channels
    index = {key: log.headings.index(name) for key, name in chosen.items() if name in log.headings}
    parsers = {}
    if columns.pickets and not columns.metres:
        parsers[index["pickets"]] = lambda text: _whole_picket(text, locator.layout.chainage)
    series = read_series(log, list(index.values()), parsers=parsers, on_rows=on_rows)

    def refuse(key: str, bad: NDArray[np.bool_], cause: str) -> None:
        if bad.any():
            raise cell_error(int(series.rows[bad.argmax()]), chosen[key], cause)

    channels, readings = {}, locator.rulebook.procedures[GEOMETRY].readings
    for name in (n for n in columns.channels if n in index and CHANNELS[n][0] in readings):
        values = series.columns[index[name]]
        if columns.no_reading:
            values[values == float(columns.no_reading)] = np.nan
        values *= UNITS[columns.gauge_unit if name == GAUGE else columns.unit]
        refuse(name, np.abs(values) > LARGEST_MM, _("This is too large to be a reading."))
        if not np.isnan(values).all():
            channels[name] = np.rint(values * SCALE, out=values)
    if not channels:
        raise TableError(_("The chosen columns hold no readings."), setting="columns")
    is_read = np.logical_or.reduce([~np.isnan(values) for values in channels.values()])
    distance = _distances(series, {k: index[k] for k in columns.chainage}, locator, is_read, refuse)
    if GAUGE in channels:
        channels[GAUGE] += _gauge_base(columns, locator, distance, channels[GAUGE])
        _require_likely(channels[GAUGE])
        refuse(GAUGE, channels[GAUGE] < 0, _("This value cannot be negative."))
    return _in_order(distance, channels, np.flatnonzero(is_read), columns)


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
        refuse(key, values < 0, _("This value cannot be negative."))
        refuse(key, values > EVERYWHERE.end, _("This is too large to be a reading."))
    past = parts.get("metres", np.zeros(len(is_read))) * 1000
    post = next((key for key in ("kilometres", "pickets") if key in parts), None)
    if post == "pickets" and "metres" not in parts:
        past = parts[post]
    elif post:
        whole, size = np.floor(parts[post]), 10 if post == "kilometres" else 1
        if "metres" in parts:
            refuse(post, whole != parts[post], _("Expected a whole number."))
        past += (parts[post] - whole) * size * PICKET
        start, end = (_start_of(layout.chainage, (whole + n) * size) for n in (0, 1))
        # An odometer runs a little over before the post is marked.
        refuse(list(parts)[-1], past > (end - start) * 1.1, _("This is past the next post."))
        past += start
    if "metres" in parts:
        cause = _(
            "The metres start again here. Choose their picket or kilometre, or split the file."
        )
        refuse("metres", _restarts(parts["metres"], past, is_read), cause)
    reach = layout.extent.widened(millimetres(locator.rulebook.settings.section_m))
    cause = _("This is off the track, which is %(track)s.") % {"track": layout.text(layout.extent)}
    refuse(next(iter(parts)), is_read & ((past < reach.start) | (past > reach.end)), cause)
    return np.rint(past).astype(np.int64)


def _restarts(metres: Floats, distance: Floats, is_read: Any) -> NDArray[np.bool_]:
    """Where the count falls to zero, or leaves it, and the run seems to leap back."""
    kept, found = np.flatnonzero(is_read), np.zeros(len(is_read), bool)
    steps = np.diff(distance[kept])
    leaps = np.flatnonzero(steps * np.sign(np.sign(steps).sum()) < -PICKET / 2)
    before, after = kept[leaps], kept[leaps + 1]
    found[after[np.minimum(metres[before], metres[after]) <= RESTARTS_BELOW_M]] = True
    return found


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
    distance: Distances, channels: dict[str, Floats], kept: Any, columns: Columns
) -> Samples:
    along = distance[kept]
    travel = int(along[-1] - along[0])
    is_turned = columns.facing == "travel" and travel < 0
    if columns.facing == "travel" and abs(travel) * 2 < np.ptp(along):
        raise TableError(_("The run goes both ways, so left cannot be told from right. Split it."))
    order = kept[np.argsort(along, kind="stable")]
    found = {}
    for name, values in channels.items():
        is_reversed = is_turned and name.startswith("alignment")
        if name == CANT:
            is_reversed = is_turned != (columns.cant_positive == "right")
        quantity, _bar, rail = name.partition("_")
        if is_turned and rail:
            name = f"{quantity}_{'left' if rail == 'right' else 'right'}"
        found[name] = -values[order] if is_reversed else values[order]
    return Samples(distance[order], found, travel < 0)
