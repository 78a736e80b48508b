"""Where a line through noisy readings meets a limit. Plain Python; docs/wear.md has the method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, median

Point = tuple[float, float]  # kilometres, millimetres

FEWEST = 4  # with three, one wrong reading cannot be told from the others
RECENT_KM = 180_000  # older readings say little of the rate now
HORIZON_KM = 1_000_000
GAUGE_NOISE_MM = 0.1  # readings that happen to line up are still no better than the gauge
OUTLIER_SCATTERS = 3.5
RATE_DRIFT = 0.2  # by how much the rate to come may differ from the rate so far
# Student's t for a two-sided 90% range, by degrees of freedom.
STUDENT = {1: 6.31, 2: 2.92, 3: 2.35, 4: 2.13, 5: 2.02, 6: 1.94, 8: 1.86, 12: 1.78, 30: 1.70}


@dataclass(frozen=True)
class Trend:
    points: Sequence[Point]  # all of them, by distance
    outliers: Sequence[Point]
    fitted: Sequence[Point]  # those that the line goes through
    centre: Point
    slope: float
    scatter: float  # of one reading about the line
    spread: float  # the sum of squared distances from the centre

    def at(self, km: float) -> float:
        return self.centre[1] + self.slope * (km - self.centre[0])

    def margin(self, km: float) -> float:
        """Half the width of the 90% band."""
        kept = len(self.fitted)
        student = STUDENT[max(freedom for freedom in STUDENT if freedom <= kept - 2)]
        of_line = self.scatter * math.sqrt(1 / kept + (km - self.centre[0]) ** 2 / self.spread)
        of_drift = RATE_DRIFT * self.slope * (km - self.points[-1][0])
        return math.hypot(student * of_line, of_drift)


@dataclass(frozen=True)
class Crossing:
    """Distances at which the limit is reached. None where that lies past the horizon."""

    limit: float
    earliest: float | None
    expected: float | None
    latest: float | None


def fit_trend(points: Sequence[Point]) -> Trend | None:
    """Theil–Sen finds the readings that are wrong, and least squares fits the recent others."""
    points = sorted(dict(points).items())  # of readings at one distance, the last
    if len(points) < FEWEST:
        return None
    slope = median((y2 - y1) / (x2 - x1) for (x1, y1), (x2, y2) in combinations(points, 2))
    intercept = median(y - slope * x for x, y in points)
    misses = {(x, y): abs(y - intercept - slope * x) for x, y in points}
    # The factors make a median miss a standard deviation, which few readings understate.
    usual = 1.4826 * (1 + 2 / (len(points) - 2)) * median(misses.values())
    worst = sorted(points, key=misses.__getitem__)[(len(points) + 2) // 2 :]
    outliers = [p for p in worst if misses[p] > OUTLIER_SCATTERS * max(usual, GAUGE_NOISE_MM)]
    kept = [point for point in points if point not in outliers]
    recent = sum(x >= points[-1][0] - RECENT_KM for x, _y in kept)
    kept = kept[-max(recent, FEWEST) :]

    mean_x, mean_y = fmean(x for x, _y in kept), fmean(y for _x, y in kept)
    spread = sum((x - mean_x) ** 2 for x, _y in kept)
    slope = sum((x - mean_x) * (y - mean_y) for x, y in kept) / spread
    squares = sum((y - mean_y - slope * (x - mean_x)) ** 2 for x, y in kept)
    scatter = max(math.sqrt(squares / (len(kept) - 2)), GAUGE_NOISE_MM)
    return Trend(points, outliers, kept, (mean_x, mean_y), slope, scatter, spread)


def at_worst(trend: Trend, limit: float, km: float, *, is_upper: bool) -> float:
    """How far past the limit it may be at that distance. Below zero, it is likely within it."""
    sign, (last_km, last_mm) = 1 if is_upper else -1, trend.points[-1]
    # The last reading may be no outlier but the start of faster wear, so it bounds the range too.
    from_last = sign * (last_mm + trend.slope * (km - last_km) - limit)
    return max(sign * (trend.at(km) - limit) + trend.margin(km), from_last)


def cross(trend: Trend, limit: float, *, is_upper: bool) -> Crossing:
    """No sooner than the last reading."""
    sign, last_km = 1 if is_upper else -1, trend.points[-1][0]

    def past(km: float) -> float:
        return sign * (trend.at(km) - limit)

    earliest = _reach(lambda km: at_worst(trend, limit, km, is_upper=is_upper), last_km)
    latest = _reach(lambda km: past(km) - trend.margin(km), last_km)
    return Crossing(limit, earliest, _reach(past, last_km), latest)


def _reach(past: Callable[[float], float], start: float) -> float | None:
    low, high = start, start + HORIZON_KM
    if past(low) >= 0:
        return low
    if past(high) < 0:
        return None
    while high - low > 10:
        middle = (low + high) / 2
        low, high = (low, middle) if past(middle) >= 0 else (middle, high)
    return high
