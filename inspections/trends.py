"""Where a line through noisy readings meets a limit. docs/wear.md has the method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, median

Point = tuple[float, float]  # how far on, as a distance or a time; and millimetres

FEWEST = 4  # with three, one wrong reading cannot be told from the others
OUTLIER_SCATTERS = 3.5
RATE_DRIFT = 0.2  # by how much the rate to come may differ from the rate so far
# Student's t for a two-sided 90% range, by degrees of freedom.
STUDENT = {1: 6.31, 2: 2.92, 3: 2.35, 4: 2.13, 5: 2.02, 6: 1.94, 8: 1.86, 12: 1.78, 30: 1.70}


@dataclass(frozen=True)
class Scale:
    """But for the noise, in what the readings are spread along, such as kilometres or days."""

    recent: float  # older readings say little of the rate now
    horizon: float
    precision: float
    noise_mm: float  # readings that happen to line up are still no better than the instrument


IN_KM = Scale(recent=180_000, horizon=1_000_000, precision=10, noise_mm=0.1)  # a wheel's wear
IN_DAYS = Scale(recent=730, horizon=1825, precision=0.5, noise_mm=0.01)  # a track's roughness


@dataclass(frozen=True)
class Trend:
    scale: Scale
    points: Sequence[Point]  # all of them, in order
    outliers: Sequence[Point]
    fitted: Sequence[Point]  # those that the line goes through
    centre: Point
    slope: float
    scatter: float  # of one reading about the line
    spread: float  # the sum of squared distances from the centre

    def at(self, when: float) -> float:
        return self.centre[1] + self.slope * (when - self.centre[0])

    def margin(self, when: float) -> float:
        """Half the width of the 90% band."""
        kept = len(self.fitted)
        student = STUDENT[max(freedom for freedom in STUDENT if freedom <= kept - 2)]
        of_line = self.scatter * math.sqrt(1 / kept + (when - self.centre[0]) ** 2 / self.spread)
        of_drift = RATE_DRIFT * self.slope * (when - self.points[-1][0])
        return math.hypot(student * of_line, of_drift)


@dataclass(frozen=True)
class Crossing:
    """When the limit is reached. None where that lies past the horizon."""

    limit: float
    earliest: float | None
    expected: float | None
    latest: float | None


def fit_trend(points: Sequence[Point], scale: Scale) -> Trend | None:
    """Theil–Sen finds the readings that are wrong, and least squares fits the recent others."""
    points = sorted(dict(points).items())  # of readings at one time, the last
    if len(points) < FEWEST:
        return None
    slope = median((y2 - y1) / (x2 - x1) for (x1, y1), (x2, y2) in combinations(points, 2))
    intercept = median(y - slope * x for x, y in points)
    misses = {(x, y): abs(y - intercept - slope * x) for x, y in points}
    # The factors make a median miss a standard deviation, which few readings understate.
    usual = 1.4826 * (1 + 2 / (len(points) - 2)) * median(misses.values())
    worst = sorted(points, key=misses.__getitem__)[(len(points) + 2) // 2 :]
    outliers = [p for p in worst if misses[p] > OUTLIER_SCATTERS * max(usual, scale.noise_mm)]
    kept = [point for point in points if point not in outliers]
    recent = sum(x >= points[-1][0] - scale.recent for x, _y in kept)
    kept = kept[-max(recent, FEWEST) :]

    mean_x, mean_y = fmean(x for x, _y in kept), fmean(y for _x, y in kept)
    spread = sum((x - mean_x) ** 2 for x, _y in kept)
    slope = sum((x - mean_x) * (y - mean_y) for x, y in kept) / spread
    squares = sum((y - mean_y - slope * (x - mean_x)) ** 2 for x, y in kept)
    scatter = max(math.sqrt(squares / (len(kept) - 2)), scale.noise_mm)
    return Trend(scale, points, outliers, kept, (mean_x, mean_y), slope, scatter, spread)


def at_worst(trend: Trend, limit: float, when: float, *, is_upper: bool) -> float:
    """How far past the limit it may be by then. Below zero, it is likely within it."""
    sign, (last, last_mm) = 1 if is_upper else -1, trend.points[-1]
    # The last reading may be no outlier but the start of faster wear, so it bounds the range too.
    from_last = sign * (last_mm + trend.slope * (when - last) - limit)
    return max(sign * (trend.at(when) - limit) + trend.margin(when), from_last)


def cross(trend: Trend, limit: float, *, is_upper: bool) -> Crossing:
    """No sooner than the last reading."""
    sign = 1 if is_upper else -1

    def past(when: float) -> float:
        return sign * (trend.at(when) - limit)

    earliest = _reach(lambda when: at_worst(trend, limit, when, is_upper=is_upper), trend)
    latest = _reach(lambda when: past(when) - trend.margin(when), trend)
    return Crossing(limit, earliest, _reach(past, trend), latest)


def _reach(past: Callable[[float], float], trend: Trend) -> float | None:
    low = trend.points[-1][0]
    high = low + trend.scale.horizon
    if past(low) >= 0:
        return low
    if past(high) < 0:
        return None
    while high - low > trend.scale.precision:
        middle = (low + high) / 2
        low, high = (low, middle) if past(middle) >= 0 else (middle, high)
    return high
