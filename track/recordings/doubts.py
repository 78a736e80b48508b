"""Find where a channel is frozen, spiky or very noisy. docs/recordings.md has the method."""

from collections.abc import Iterator, Mapping

import numpy as np

from inspections.rules.schema import Settings
from inspections.rules.spans import Span, merged, millimetres
from inspections.tables.series import Floats
from track.recordings import signals
from track.recordings.report import FEWEST, FROZEN, NOISY, SPIKY, Doubt
from track.recordings.signals import Distances
from track.recordings.vectors import SCALE

COARSE = 5  # times `frozen_m`, for a channel that reads in steps as large as the track's roughness
SPIKES, SPIKES_WITHIN = 3, 200_000
SPIKE_OVER_NOISE = 6
WINDOW = 100  # samples
# For white noise, the median size of the second difference is this many standard deviations.
MEDIAN_BEND = 0.6745 * 6**0.5


def find_doubts(
    distance: Distances, channels: Mapping[str, Floats], settings: Settings
) -> list[Doubt]:
    """`channels` are as the file gives them, in 1/SCALE mm."""
    found = []
    for name, all_values in channels.items():
        is_read = ~np.isnan(all_values)
        at, values = distance[is_read], all_values[is_read]
        if len(values) < FEWEST:
            continue
        steps = np.diff(values)
        # Between samples far apart, the track itself may change by as much as a spike.
        allowance = max(signals.usual_step(at) / 1000, 1) * SCALE
        for cause, spans in (
            (FROZEN, _frozen(at, steps, millimetres(settings.frozen_m))),
            (SPIKY, _spiky(at, steps, float(settings.spike_mm) * allowance)),
            (NOISY, _noisy(at, steps, float(settings.noise_mm) * allowance)),
        ):
            found += [Doubt(span, name, cause) for span in merged(spans)]
    return sorted(found, key=lambda doubt: doubt.span)


def _frozen(at: Distances, steps: Floats, least: int) -> Iterator[Span]:
    """Runs of the very same value."""
    changes = np.flatnonzero(steps)
    firsts, lasts = np.r_[0, changes + 1], np.r_[changes, len(steps)]
    if not len(changes):
        least = 0
    elif len(changes) >= FEWEST and _is_coarse(steps[changes], lasts - firsts):
        least *= COARSE
    is_long = (lasts - firsts + 1 >= FEWEST) & (at[lasts] - at[firsts] >= least)
    yield from map(Span, at[firsts[is_long]].tolist(), at[lasts[is_long]].tolist())


def _is_coarse(changes: Floats, runs: Distances) -> bool:
    """True if it reads to half a millimetre or worse, and often repeats itself."""
    return bool(np.abs(changes).min() >= SCALE / 2 and (runs > 0).mean() > 0.2)


def _spiky(at: Distances, steps: Floats, least: float) -> Iterator[Span]:
    """Where one or two samples leap out and back, again and again. A single leap may be real."""
    sizes = np.abs(steps)
    usual = float(np.median(sizes[:: max(len(sizes) // 2000, 1)]))
    leaps = np.flatnonzero(sizes > max(least, SPIKE_OVER_NOISE * usual))
    is_back = (np.diff(leaps) <= 2) & (steps[leaps[1:]] * steps[leaps[:-1]] < 0)
    spikes = at[leaps[:-1][is_back] + 1]
    for group in np.split(spikes, np.flatnonzero(np.diff(spikes) > SPIKES_WITHIN) + 1):
        if len(group) >= SPIKES:
            yield Span(int(group[0]), int(group[-1]))


def _noisy(at: Distances, steps: Floats, most: float) -> Iterator[Span]:
    """Windows in which the value scatters from sample to sample, as a rail cannot bend."""
    bends = np.abs(np.diff(steps))
    size = min(WINDOW, len(bends))
    starts = np.unique(np.r_[np.arange(0, len(bends) - size, size), len(bends) - size])
    # More than half are over it exactly when their median is.
    over = np.r_[0, np.cumsum(bends > most * MEDIAN_BEND)]
    noisy = starts[(over[starts + size] - over[starts]) * 2 > size]
    yield from map(Span, at[noisy].tolist(), at[noisy + size + 1].tolist())
