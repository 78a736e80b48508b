"""The drift flag on simulated brakes. Run by `make bench`."""

import random
from statistics import median

from escalators.drift import find_drift

LOW, HIGH, WITHIN_DAYS = 470, 900, 21
NOISES = (15, 30)  # mm, one standard deviation
RATES = (2, 5, 10)  # mm a day


def days_flagged(rng, noise, rate, days):
    """Each day's flag, until a reading fails. It is steady for 30 days, and then moves."""
    level, readings = rng.uniform(600, 770), {}
    for day in range(days):
        if rng.random() < 0.1:
            continue  # in reserve, and not checked
        slip = rng.gauss(0, 3 * noise) if rng.random() < 0.02 else 0
        true = level + rate * max(day - 30, 0)
        readings[day] = round((true + rng.gauss(0, noise) + slip) / 5) * 5
        if rate and day > 30 and not LOW <= readings[day] <= HIGH:
            yield day, None
            return
        yield (
            day,
            bool(find_drift(readings, today=day, low=LOW, high=HIGH, within_days=WITHIN_DAYS)),
        )


def false_alarms(noise, brakes, seed=1):
    """The share of steady brakes that are flagged at any time in a year."""
    rng = random.Random(seed)
    return (
        sum(any(f for _day, f in days_flagged(rng, noise, 0, 365)) for _ in range(brakes)) / brakes
    )


def detections(noise, rate, brakes, seed=2):
    """The share flagged before their first failing reading, and the median days of notice."""
    rng, notice = random.Random(seed), []
    for number in range(brakes):
        days = list(days_flagged(rng, noise, rate if number % 2 else -rate, 400))
        if flagged := [day for day, flag in days if flag and day > 30]:
            notice.append(days[-1][0] - flagged[0])
    return len(notice) / brakes, median(notice) if notice else 0


if __name__ == "__main__":
    print("The drift flag, on 500 simulated brakes for each figure")
    for noise in NOISES:
        print(
            f"noise {noise} mm: {false_alarms(noise, 500):.1%} of steady brakes flagged in a year"
        )
        for rate in RATES:
            share, days = detections(noise, rate, 500)
            print(
                f"  {rate:2} mm a day: {share:.0%} flagged in time, a median of {days:g} days ahead"
            )
