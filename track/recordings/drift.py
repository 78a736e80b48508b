"""An odometer drifts along a run. It is followed by matching short stretches to another run."""

from dataclasses import dataclass

import numpy as np

from inspections.tables.series import Floats
from track.recordings import signals
from track.recordings.columns import MEASURED
from track.recordings.signals import Distances
from track.recordings.traces import Traces

FINEST_STEP = 100
WINDOW = 100_000
LEAST_LIKENESS = 0.6  # of one window; chance reaches about 0.4 over the widest search
STEEPEST = 0.02  # how fast the shift may change along the run
SLIP = 3_000  # and by how much at once
FEWEST_SAMPLES = 50  # in a window
CHANNELS_USED = 2  # in each window
FEWEST = 3  # windows in a row


@dataclass(frozen=True)
class Shifts:
    """What is added to a run's distances, at some of them. It runs linearly between those."""

    at: list[int]
    by: list[int]

    def moved(self, traces: Traces) -> Traces:
        return Traces(self.of(traces.distance), traces.channels)

    def of(self, distance: Distances) -> Distances:
        if not self.at:
            return distance
        return distance + np.rint(np.interp(distance, self.at, self.by)).astype(np.int64)

    @property
    def drift(self) -> int:
        return max(self.by, default=0) - min(self.by, default=0)


def shared_channels(*runs: Traces) -> list[str]:
    return [name for name in MEASURED if all(name in run.channels for run in runs)]


def common_step(*runs: Traces) -> int:
    return max(min(signals.usual_step(run.distance) for run in runs), FINEST_STEP)


def follow(run: Traces, reference: Traces, *, reach: int, gap: int) -> Shifts | None:
    """The shifts that lay `run` over `reference`. At one end, they must be within `reach`."""
    names, step = shared_channels(run, reference), common_step(run, reference)
    size = WINDOW // step
    if not names or size < FEWEST_SAMPLES:
        return None
    start, end = int(run.distance[0]), int(run.distance[-1])
    margin = int(reach + (end - start) * STEEPEST) // step + 1
    grid = np.arange(start - margin * step, end + margin * step, step)

    def rough(each: Traces) -> Floats:
        values = (signals.values_at(each.distance, each.channels[n], grid, gap) for n in names)
        return np.array([signals.roughness(own, signals.LONG_WAVES // step) for own in values])

    ours, theirs = rough(run), rough(reference)
    firsts = range(margin, len(grid) - margin - size + 1, size)
    # An odometer is right where it was set, which is at either end.
    tries = (
        _chain(ours, theirs, order, size, reach // step, step) for order in (firsts, firsts[::-1])
    )
    lags = max(tries, key=len)
    lags.sort()
    if len(lags) < FEWEST:
        return None
    at = [int(grid[first + size // 2]) for first, _lag in lags]
    return Shifts(at, [round(lag * step) for _first, lag in lags])


def _chain(
    ours: Floats, theirs: Floats, firsts: range, size: int, reach: int, step: int
) -> list[tuple[int, float]]:
    """Each window that matches, with its lag. The search stays near the last that did."""
    found: list[tuple[int, float]] = []
    for first in firsts:
        centre, width = 0, reach
        if found:
            centre = round(found[-1][1])
            width = min(round(SLIP / step + abs(first - found[-1][0]) * STEEPEST) + 2, reach)
        lag = _lag(ours, theirs, first, size, centre, width)
        if lag is None and 0 < len(found) < FEWEST:  # those were chance
            found, lag = [], _lag(ours, theirs, first, size, 0, reach)
        elif lag is None and found:  # a wheel has slid, or the odometer was set at a post
            lag = _after_a_jump(ours, theirs, first, size * np.sign(firsts.step), centre, reach)
        found += [] if lag is None else [(first, lag)]
    return found


def _after_a_jump(
    ours: Floats, theirs: Floats, first: int, onward: int, centre: int, reach: int
) -> float | None:
    """Believed only if the next window has jumped alike."""
    size = abs(onward)
    if (lag := _lag(ours, theirs, first, size, centre, reach)) is None:
        return None
    again = _lag(ours, theirs, first + onward, size, round(lag), round(size * STEEPEST) + 2)
    return None if again is None else lag


def _lag(
    ours: Floats, theirs: Floats, first: int, size: int, centre: int, width: int
) -> float | None:
    low, high = first + centre - width, first + centre + width + size
    if min(first, low) < 0 or max(first + size, high) > theirs.shape[1]:
        return None
    scores = []
    for own, other in zip(ours[:, first : first + size], theirs[:, low:high], strict=True):
        if np.count_nonzero(own) * 2 > size and other.any():
            energy = np.convolve(other * other, np.ones(size), "valid") * np.dot(own, own)
            scores.append(
                np.correlate(other, own, "valid") / np.sqrt(np.maximum(energy, energy.max() / 4))
            )
    # A channel that holds only noise here, such as a steady gauge, must not drown the others.
    likest = sorted(scores, key=np.max)[-CHANNELS_USED:]
    likeness = np.mean(likest, axis=0) if scores else np.zeros(1)
    best = int(likeness.argmax())
    if likeness[best] < LEAST_LIKENESS or not 0 < best < len(likeness) - 1:
        return None
    # The top of the parabola through the best three.
    before, peak, after = likeness[best - 1 : best + 2]
    return float(centre - width + best + (before - after) / (2 * (before - 2 * peak + after) or 1))
