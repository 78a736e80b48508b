"""How sure a figure is: its 90% range. Plain Python."""

import math
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

TAIL, Z = 0.05, 1.645


class Estimate(NamedTuple):
    records: int  # that it rests on
    value: float | None = None
    low: float | None = None
    high: float | None = None


def distance_between(km: float, failures: int) -> Estimate:
    """The exact Poisson range. With no failure, only its lower end is known."""
    if not km:
        return Estimate(failures)
    low = km / _mean_at(lambda mean: _at_most(failures, mean), TAIL, failures)
    if not failures:
        return Estimate(0, None, low)
    high = km / _mean_at(lambda mean: _at_most(failures - 1, mean), 1 - TAIL, failures)
    return Estimate(failures, km / failures, low, high)


def _at_most(events: int, mean: float) -> float:
    logs = (n * math.log(mean) - mean - math.lgamma(n + 1) for n in range(events + 1))
    return sum(map(math.exp, logs))


def _mean_at(chance: Callable[[float], float], wanted: float, events: int) -> float:
    """The chance falls as the mean grows."""
    low, high = 0.0, 2.0 * events + 10
    for _step in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if chance(middle) > wanted else (low, middle)
    return high


def share(part: int, whole: int) -> Estimate:
    """Wilson's range, which holds near none and near all."""
    if not whole:
        return Estimate(0)
    value, pull = part / whole, Z * Z / whole
    middle = (value + pull / 2) / (1 + pull)
    half = Z * math.sqrt(value * (1 - value) / whole + pull / whole / 4) / (1 + pull)
    return Estimate(whole, value, max(middle - half, 0), min(middle + half, 1))


def middle(values: Sequence[float]) -> Estimate:
    """The median, between two of the values themselves. Fewer than five give no such range."""
    count, ordered = len(values), sorted(values)
    if not count:
        return Estimate(0)
    left_out, ways = 0, 1
    while ways / 2**count <= TAIL:
        left_out += 1
        ways += math.comb(count, left_out)
    if not left_out:
        return Estimate(count, median(ordered))
    return Estimate(count, median(ordered), ordered[left_out - 1], ordered[-left_out])
