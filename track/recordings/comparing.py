"""Two runs of one track side by side. Their odometers differ, so they are aligned first."""

from dataclasses import dataclass

import numpy as np

from inspections.rules.spans import Span, millimetres
from inspections.tables.series import Floats
from track.locator import TrackLocator
from track.recordings import signals
from track.recordings.columns import MEASURED
from track.recordings.traces import Traces

FINEST_STEP = 100
LONG_WAVES = 25_000  # longer ones come from design and from drift, and would blur the match
LEAST_LIKENESS = 0.4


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
    likeness: float
    earlier: Traces  # shifted
    growth: list[Growth]  # the fastest first


def compare(earlier: Traces, later: Traces, locator: TrackLocator) -> Comparison | None:
    """None where they share no channel or no stretch."""
    settings = locator.rulebook.settings
    names = [name for name in MEASURED if name in earlier.channels and name in later.channels]
    gap, reach = millimetres(settings.longest_gap_m), millimetres(settings.align_within_m)
    step = max(min(signals.usual_step(run.distance) for run in (earlier, later)), FINEST_STEP)
    start = max(earlier.distance[0], later.distance[0])
    end = min(earlier.distance[-1], later.distance[-1])
    if not names or end <= start:
        return None
    grid = np.arange(start - reach // step * step, end + reach, step)

    def on_grid(run: Traces) -> list[Floats]:
        return [signals.values_at(run.distance, run.channels[name], grid, gap) for name in names]

    after = on_grid(later)
    lag, likeness = _best_lag(on_grid(earlier), after, reach // step, LONG_WAVES // step)
    shifted = Traces(earlier.distance + (lag or 0) * step, earlier.channels)
    sections, found = locator.sections_for_spread(Span(int(start), int(end))), dict[Span, Growth]()
    for name, *pair in zip(names, on_grid(shifted), after, strict=True):
        unshared = np.isnan(pair[0]) | np.isnan(pair[1])
        old, new = (np.where(unshared, np.nan, values) for values in pair)
        spreads = (signals.spread_by_section(grid, values, sections) for values in (old, new))
        for (at, before, is_read), (_at, now, _is_read) in zip(*spreads, strict=True):
            if is_read and (at not in found or now - before > found[at].after - found[at].before):
                found[at] = Growth(at, name, before, now)
    growth = sorted(found.values(), key=lambda each: each.before - each.after)
    return Comparison(None if lag is None else lag * step, likeness, shifted, growth)


def _roughness(values: Floats, window: int) -> Floats:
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


def _best_lag(
    earlier: list[Floats], later: list[Floats], reach: int, window: int
) -> tuple[int | None, float]:
    size = 1 << (len(later[0]) + reach).bit_length()
    spectrum, lively = np.zeros(size // 2 + 1, complex), 0
    for pair in zip(earlier, later, strict=True):
        old, new = (_roughness(values, window) for values in pair)
        if old.any() and new.any():
            spectrum += np.fft.rfft(new, size) * np.fft.rfft(old, size).conj()
            lively += 1
    lags = np.arange(-reach, reach + 1)
    likeness = np.fft.irfft(spectrum, size)[lags] / max(lively, 1)
    best = int(likeness.argmax())
    # At the edge of the search, the true peak may lie beyond it.
    is_match = likeness[best] >= LEAST_LIKENESS and 0 < best < len(lags) - 1
    return int(lags[best]) if is_match else None, float(likeness[best])
