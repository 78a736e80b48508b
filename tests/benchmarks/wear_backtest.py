"""Back-tests the wear forecast on simulated flanges: `python -m tests.benchmarks.wear_backtest`.

Every figure of the simulation is made up. docs/wear.md describes it.
"""

import math
import random
from dataclasses import dataclass
from statistics import fmean, median, quantiles

from inspections.trends import FEWEST, IN_KM, cross, fit_trend

LIMIT_MM, STEP_KM, NOISE_MM, LOOKAHEAD_KM = 25, 1000, 0.15, 150_000


@dataclass(frozen=True)
class Scenario:
    name: str
    outliers: float = 0  # the share of readings that are off by 1 to 3 mm
    wander: float = 0  # how far the logarithm of the rate strays in 30,000 km
    bedding_mm: float = 0  # extra wear while a new profile beds in
    speed_up: float = 0  # of the rate, by the time the limit is reached


SCENARIOS = (
    Scenario("steady wear, noise only"),
    Scenario("steady wear, 10% outliers", outliers=0.1),
    Scenario("wandering rate, 10% outliers", outliers=0.1, wander=0.1),
    Scenario("bedding-in, 10% outliers", outliers=0.1, bedding_mm=0.6),
    Scenario("rate grows by half, 10% outliers", outliers=0.1, speed_up=0.5),
)


def simulate(scenario, dice):
    """The readings of one flange from a turning on, and where it truly reached the limit."""
    mm = start = dice.uniform(30, 32)
    rate, km, next_reading, points = dice.uniform(0.012, 0.030) / 1000, 0, 0, []
    while mm > LIMIT_MM:
        if km >= next_reading:
            error = dice.gauss(0, NOISE_MM)
            if dice.random() < scenario.outliers:
                error += dice.choice((-1, 1)) * dice.uniform(1, 3)
            points.append((km, round(mm + error, 1)))
            next_reading = km + dice.uniform(25_000, 35_000)
        rate *= math.exp(dice.gauss(0, scenario.wander * math.sqrt(STEP_KM / 30_000)))
        worn = (start - mm) / (start - LIMIT_MM)
        bedding = scenario.bedding_mm / 20_000 * math.exp(-km / 20_000)
        mm -= (rate * (1 + scenario.speed_up * worn) + bedding) * STEP_KM
        km += STEP_KM
    return points, km


def first_to_last(points):
    (first_km, first_mm), (last_km, last_mm) = points[0], points[-1]
    slope = (last_mm - first_mm) / (last_km - first_km)
    left = (LIMIT_MM - last_mm) / slope if slope < 0 else IN_KM.horizon
    return last_km + min(max(left, 0), IN_KM.horizon)


@dataclass(frozen=True)
class Score:
    forecasts: int
    errors: tuple  # the median and the 90th percentile, in km
    baseline_errors: tuple
    held: float  # how often the truth lay inside the range
    sooner: float  # how often it came before the range began
    width: float  # the range's median, in km


def back_test(scenario, *, wheels, seed):
    """A forecast after each reading that was within 150,000 km of the limit, from the past only."""
    dice, own, baseline, held, sooner, widths = random.Random(seed), [], [], [], [], []
    for _ in range(wheels):
        points, truth = simulate(scenario, dice)
        for count in range(FEWEST, len(points) + 1):
            known = points[:count]
            if truth - known[-1][0] > LOOKAHEAD_KM:
                continue
            found = cross(fit_trend(known, IN_KM), LIMIT_MM, is_upper=False)
            earliest, expected, latest = (
                known[-1][0] + IN_KM.horizon if km is None else km
                for km in (found.earliest, found.expected, found.latest)
            )
            own.append(abs(expected - truth))
            baseline.append(abs(first_to_last(known) - truth))
            held.append(earliest <= truth <= latest)
            sooner.append(truth < earliest)
            widths.append(latest - earliest)

    def summary(errors):
        return median(errors), quantiles(errors, n=10)[-1]

    return Score(
        len(own), summary(own), summary(baseline), fmean(held), fmean(sooner), median(widths)
    )


def main():
    print("Simulated wear. Errors are the median / 90th percentile, in thousands of km.\n")
    print("| Simulated wear | Forecasts | Robust fit | First to last | Ratio |", end="")
    print(" Range holds | Sooner | Width |")
    print("|---" * 8 + "|")
    for scenario in SCENARIOS:
        score = back_test(scenario, wheels=2000, seed=2026)
        pairs = list(zip(score.errors, score.baseline_errors, strict=True))
        cells = [
            scenario.name,
            f"{score.forecasts:,}",
            " / ".join(f"{own / 1000:.1f}" for own, _ in pairs),
            " / ".join(f"{baseline / 1000:.1f}" for _, baseline in pairs),
            " / ".join(f"{own / baseline:.2f}" for own, baseline in pairs),
            f"{score.held:.0%}",
            f"{score.sooner:.0%}",
            f"{score.width / 1000:.0f}",
        ]
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
