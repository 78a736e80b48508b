"""Arithmetic along a run: stretches, differences over a base, and spread by section."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from inspections.rules.spans import Span
from inspections.tables.series import Floats

Distances = NDArray[np.int64]
LONG_WAVES = 25_000  # longer ones come from design and from drift, and would blur a match


def stretches(distance: Distances, gap: int) -> list[Span]:
    """Where samples follow each other by no more than `gap`."""
    if not len(distance):
        return []
    breaks = np.flatnonzero(np.diff(distance) > gap)
    starts, ends = distance[np.r_[0, breaks + 1]], distance[np.r_[breaks, -1]]
    return [Span(*pair) for pair in zip(starts.tolist(), ends.tolist(), strict=True)]


def once_each(distance: Distances, values: Floats) -> tuple[Distances, Floats]:
    """Without dropouts, and with the mean where the chainage repeats."""
    if (absent := np.isnan(values)).any():
        distance, values = distance[~absent], values[~absent]
    is_new = np.diff(distance, prepend=-1) > 0
    if is_new.all():
        return distance, values
    firsts = np.flatnonzero(is_new)
    return distance[firsts], np.add.reduceat(values, firsts) / np.diff(firsts, append=len(values))


def values_at(distance: Distances, values: Floats, wanted: Distances, gap: int) -> Floats:
    """Between the neighbouring samples. NaN in a gap, and beyond the ends."""
    distance, values = once_each(distance, values)
    if not len(distance):
        return np.full(len(wanted), np.nan)
    found = np.interp(wanted, distance, values, np.nan, np.nan)
    for index in np.flatnonzero(np.diff(distance) > gap):
        inside = np.searchsorted(wanted, (distance[index] + 1, distance[index + 1]))
        found[slice(*inside)] = np.nan
    return found


def change_over(distance: Distances, values: Floats, base: int, gap: int) -> Floats:
    """Each value less the one `base` before it."""
    return values - values_at(distance, values, distance - base, gap)


def spread_by_section(
    distance: Distances, values: Floats, sections: Sequence[Span]
) -> Iterator[tuple[Span, float, bool]]:
    """The population standard deviation in each, and whether at least half of it was read.

    A section includes its start, and not its end.
    """
    distance, values = once_each(distance, values)
    step = usual_step(distance)
    for section, (first, last) in zip(
        sections, np.searchsorted(distance, sections).tolist(), strict=True
    ):
        if last > first + 1:  # one sample has no spread
            spread = float(values[first:last].std(dtype=np.float64))
            yield section, spread, (last - first) * step * 2 >= section.length


def usual_step(distance: Distances) -> int:
    steps = np.diff(distance)
    moves = steps[steps > 0][:: max(len(steps) // 2000, 1)]
    return int(np.median(moves)) if len(moves) else 0


def greatest_change(distance: Distances, values: Floats, within: int) -> Floats:
    """How far each value lies from the furthest of those up to `within` before it."""
    index = np.arange(len(distance))
    firsts = np.searchsorted(distance, distance - within)
    counts, found = index - firsts + 1, np.full(len(distance), np.nan)
    # `high` and `low` hold the extremes of `size` samples from each one. Two such cover a window.
    high, low, size = values, values, 1
    while (counts >= size).any():
        now = np.flatnonzero((counts >= max(size, 2)) & (counts < 2 * size))
        left, right = firsts[now], now - size + 1
        above = np.fmax(high[left], high[right]) - values[now]
        found[now] = np.maximum(above, values[now] - np.fmin(low[left], low[right]))
        high, low = np.fmax(high[:-size], high[size:]), np.fmin(low[:-size], low[size:])
        size *= 2
    return found


def roughness(values: Floats, window: int) -> Floats:
    """Less its moving mean, with zeros for dropouts, and of unit energy."""
    is_read, half = ~np.isnan(values), max(window // 2, 1)

    def moving_sum(series: Floats) -> Floats:
        total = np.cumsum(np.pad(series, (half + 1, half)))
        return total[2 * half + 1 :] - total[: -2 * half - 1]

    filled = np.where(is_read, values, 0)
    mean = moving_sum(filled) / np.maximum(moving_sum(is_read.astype(float)), 1)
    rough = np.where(is_read, filled - mean, 0)
    energy = np.sqrt(np.dot(rough, rough))
    return rough / energy if energy > 1e-3 else rough * 0
