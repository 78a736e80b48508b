"""Two runs of one track side by side. Their odometers differ, so they are aligned first."""

from dataclasses import dataclass

import numpy as np

from inspections.rules.spans import Span, millimetres
from inspections.tables.series import Floats
from track.locator import TrackLocator
from track.recordings import signals
from track.recordings.drift import common_step, follow, shared_channels
from track.recordings.traces import Traces

LEAST_LIKENESS = 0.4
STEADY = 2  # steps; an odometer that drifts no more is given one shift


@dataclass(frozen=True)
class Growth:
    """Of the standard deviation, in the channel where it grew most."""

    span: Span
    channel: str
    before: float
    after: float


@dataclass(frozen=True)
class Comparison:
    shift_mm: int | None  # added to the earlier run's chainage; None if the two do not match
    drift_mm: int  # how much that changes along the run, which then holds the middle one
    likeness: float
    earlier: Traces  # shifted
    growth: list[Growth]  # the fastest first


def compare(earlier: Traces, later: Traces, locator: TrackLocator) -> Comparison | None:
    """None where they share no channel or no stretch."""
    settings = locator.rulebook.settings
    names, step = shared_channels(earlier, later), common_step(earlier, later)
    gap, reach = millimetres(settings.longest_gap_m), millimetres(settings.align_within_m)
    start = max(earlier.distance[0], later.distance[0])
    end = min(earlier.distance[-1], later.distance[-1])
    if not names or end <= start:
        return None
    grid = np.arange(start - reach // step * step, end + reach, step)

    def on_grid(run: Traces) -> list[Floats]:
        return [signals.values_at(run.distance, run.channels[name], grid, gap) for name in names]

    after = on_grid(later)
    lag, likeness = _best_lag(on_grid(earlier), after, reach // step, signals.LONG_WAVES // step)
    shifted = Traces(earlier.distance + (lag or 0) * step, earlier.channels)
    shift, drift = None if lag is None else lag * step, 0
    shifts = follow(earlier, later, reach=reach, gap=gap)
    if shifts and (shift is None or shifts.drift > STEADY * step):
        shifted, shift, drift = shifts.moved(earlier), int(np.median(shifts.by)), shifts.drift
        likeness = _best_lag(on_grid(shifted), after, 1, signals.LONG_WAVES // step)[1]
    sections, found = locator.sections_for_spread(Span(int(start), int(end))), dict[Span, Growth]()
    for name, *pair in zip(names, on_grid(shifted), after, strict=True):
        unshared = np.isnan(pair[0]) | np.isnan(pair[1])
        old, new = (np.where(unshared, np.nan, values) for values in pair)
        spreads = (signals.spread_by_section(grid, values, sections) for values in (old, new))
        for (at, before, is_read), (_at, now, _is_read) in zip(*spreads, strict=True):
            if is_read and (at not in found or now - before > found[at].after - found[at].before):
                found[at] = Growth(at, name, before, now)
    growth = sorted(found.values(), key=lambda each: each.before - each.after)
    return Comparison(shift, drift, likeness, shifted, growth)


def _best_lag(
    earlier: list[Floats], later: list[Floats], reach: int, window: int
) -> tuple[int | None, float]:
    size = 1 << (len(later[0]) + reach).bit_length()
    spectrum, lively = np.zeros(size // 2 + 1, complex), 0
    for pair in zip(earlier, later, strict=True):
        old, new = (signals.roughness(values, window) for values in pair)
        if old.any() and new.any():
            spectrum += np.fft.rfft(new, size) * np.fft.rfft(old, size).conj()
            lively += 1
    lags = np.arange(-reach, reach + 1)
    likeness = np.fft.irfft(spectrum, size)[lags] / max(lively, 1)
    best = int(likeness.argmax())
    # At the edge of the search, the true peak may lie beyond it.
    is_match = likeness[best] >= LEAST_LIKENESS and 0 < best < len(lags) - 1
    return int(lags[best]) if is_match else None, float(likeness[best])
