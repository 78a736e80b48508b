"""Whether a stopping distance is moving toward a limit. docs/escalators.md has the method."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from statistics import median

WINDOW_DAYS = 28
FEWEST_DAYS = 8
LATEST = 5  # readings, from which the level now is taken
LEAST_SCORE = 2.8  # Mann–Kendall; high, since the flag is looked at every day


@dataclass(frozen=True)
class Drift:
    mm_a_day: float
    level_mm: float
    limit_mm: float
    days_left: int


def find_drift(
    readings: Mapping[int, float], *, today: int, low: float, high: float, within_days: int
) -> Drift | None:
    """`readings` holds one stopping distance for each day that has one."""
    points = sorted(point for point in readings.items() if point[0] > today - WINDOW_DAYS)
    if len(points) < FEWEST_DAYS:
        return None
    slopes = [(b - a) / (later - day) for (day, a), (later, b) in combinations(points, 2)]
    if _score(slopes, [mm for _day, mm in points]) < LEAST_SCORE or not (slope := median(slopes)):
        return None
    # At the last reading, since a brake that stands does not wear.
    last = points[-1][0]
    level = median(mm + slope * (last - day) for day, mm in points[-LATEST:])
    limit = high if slope > 0 else low
    days = max((limit - level) / slope, 0)
    return Drift(slope, level, limit, math.floor(days)) if days <= within_days else None


def _score(slopes: list[float], values: list[float]) -> float:
    def spread(n: int) -> float:
        return n * (n - 1) * (2 * n + 5) / 18

    variance = spread(len(values)) - sum(map(spread, Counter(values).values()))
    rising = sum((slope > 0) - (slope < 0) for slope in slopes)
    return (abs(rising) - 1) / math.sqrt(variance) if rising else 0
