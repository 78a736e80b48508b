"""Errors of the drift correction and of the roughness forecast, on simulated runs.

Run it as `python -m tests.benchmarks.roughness`. No figure here is from a real track.
"""

import os
from statistics import fmean, median

import django
import numpy as np

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
django.setup()

from inspections.rules.spans import Span  # noqa: E402
from inspections.trends import IN_DAYS, cross, fit_trend  # noqa: E402
from track.recordings.drift import follow  # noqa: E402
from track.recordings.signals import spread_by_section  # noqa: E402
from track.recordings.traces import Traces  # noqa: E402
from track.recordings.trend import since_smoothed  # noqa: E402

STEP, REACH, GAP, NOISE_MM = 250, 50_000, 2_000, 0.15
CHANNELS = ("level_left", "level_right")
KM = 1_000_000
# What the odometer adds to each true distance.
ODOMETERS = {
    "a steady 12 m": lambda true: true * 0 + 12_000,
    "0.2% too long": lambda true: 0.002 * true,
    "1% too short": lambda true: -0.01 * true,
    "wandering by 8 m": lambda true: 8_000 * np.sin(true / (0.4 * KM)),
    "0.3%, and a slide of 20 m": lambda true: 0.003 * true + 20_000 * (true > true[-1] / 2),
}
# By month: the standard deviation in mm, from a stretch's own start and rate.
GROWTHS = {
    "steady": lambda start, rate, month: start + rate * month,
    "quickening by 3% a month": lambda start, rate, month: start + rate * (1.03**month - 1) / 0.03,
}
LIMIT_MM, MONTH = 2.0, 30


def profile(dice, length):
    """Waves of about 3 to 25 m, with a standard deviation of 1 mm."""
    count = length // STEP + 1
    waves = np.fft.rfftfreq(count, STEP / 1000)
    spectrum = np.fft.rfft(dice.normal(size=count)) * ((waves > 1 / 25) & (waves < 1 / 3))
    rough = np.fft.irfft(spectrum / np.sqrt(np.maximum(waves, 1e-3)), count)
    return rough / rough.std()


def run_over(dice, track, odometer=ODOMETERS["a steady 12 m"], size=1.0, changed=0.3):
    """With the true place of each sample. `changed` is the share of roughness that is new."""
    length = (len(track[CHANNELS[0]]) - 1) * STEP
    true = np.arange(0, length + 1, STEP)
    channels = {
        name: size * (values + changed * profile(dice, length)) / np.hypot(1, changed)
        + dice.normal(0, NOISE_MM, len(true))
        for name, values in track.items()
    }
    return Traces(np.rint(true + odometer(true)).astype(np.int64) + KM, channels), true + KM


def new_track(dice, length):
    return {name: profile(dice, length) for name in CHANNELS}


def drift_errors(odometer, trials=10, length=10 * KM):
    """In metres, over all samples: with no correction, and with it."""
    before, after = [], []
    for seed in range(trials):
        dice = np.random.default_rng(seed)
        track = new_track(dice, length)
        reference, _true = run_over(dice, track, lambda true: 0 * true)
        run, true = run_over(dice, track, odometer)
        shifts = follow(run, reference, reach=REACH, gap=GAP)
        before.append(np.abs(run.distance - true))
        after.append(np.abs((shifts.of(run.distance) if shifts else run.distance) - true))
    return np.concatenate(before) / 1000, np.concatenate(after) / 1000


def false_matches(trials=50, length=2 * KM):
    """How many pairs of different tracks are matched."""
    dice = np.random.default_rng(0)
    pairs = ([run_over(dice, new_track(dice, length))[0] for _ in "ab"] for _ in range(trials))
    return sum(follow(*pair, reach=REACH, gap=GAP) is not None for pair in pairs)


def forecast_errors(growth, runs, stretches=300):
    """From monthly runs of one 200 m stretch each: the error in days, and if the range held."""
    dice, found = np.random.default_rng(runs), []
    for _stretch in range(stretches):
        track, start, rate = (
            new_track(dice, 200_000),
            dice.uniform(0.5, 0.9),
            dice.uniform(0.04, 0.1),
        )
        points = []
        for month in range(runs):
            run, _true = run_over(
                dice, track, lambda true: 0 * true, growth(start, rate, month), 0.1
            )
            whole = [Span(KM, KM + 200_000)]
            spreads = (
                next(spread_by_section(run.distance, v, whole))[1] for v in run.channels.values()
            )
            points.append((month * MONTH, max(spreads)))
        days = np.arange(4000)
        truth = days[np.hypot(growth(start, rate, days / MONTH), NOISE_MM) >= LIMIT_MM][0]
        crossing = cross(fit_trend(since_smoothed(points), IN_DAYS), LIMIT_MM, is_upper=True)
        holds = (crossing.earliest or 1e9) <= truth <= (crossing.latest or 1e9)
        ahead = truth - points[-1][0]
        found.append(
            (
                (crossing.expected or IN_DAYS.horizon) - truth,
                ahead,
                holds,
                truth < (crossing.earliest or 1e9),
            )
        )
    errors, ahead, held, late = zip(*found, strict=True)
    return {
        "ahead": median(ahead),
        "error": median(map(abs, errors)),
        "bias": median(errors),
        "held": fmean(held),
        "too late": fmean(late),
    }


def main():
    print("Error of place in m, 10 pairs of runs of 10 km: median, 95th percentile, greatest")
    for name, odometer in ODOMETERS.items():
        figures = (np.percentile(each, (50, 95, 100)).round(2) for each in drift_errors(odometer))
        print(f"{name:28} uncorrected {next(figures)}, corrected {next(figures)}")
    print(f"Different tracks matched: {false_matches()} of 50")
    print("\nThe day on which 300 stretches reach the limit; medians, in days")
    for name, growth in GROWTHS.items():
        for runs in (4, 6, 9):
            figures = ", ".join(f"{k} {v:.2f}" for k, v in forecast_errors(growth, runs).items())
            print(f"{name:28} {runs} runs: {figures}")


if __name__ == "__main__":
    main()
