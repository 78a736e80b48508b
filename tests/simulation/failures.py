"""What really went wrong, and the figures that follow. It knows nothing of the product."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from tests.simulation.truth import date_of

SYSTEMS = {"doors": "doors", "compressor": "air"}  # by fault


@dataclass(eq=False)
class Fault:
    train: object
    car: object
    what: str
    found_at: datetime
    stops_the_train: bool
    failed_a_turn: bool
    is_repeat: bool
    is_named: bool  # by a check of the inspection, and not only in a driver's own words
    repaired_at: datetime | None = None
    cause: str = ""

    @property
    def system(self):
        return SYSTEMS[self.what] if self.is_named or self.repaired_at else ""


def month_of(moment):
    return f"{date_of(moment):%Y-%m}"


def true_figures(faults, cars, counts=lambda _car, _month, _system: True):
    """Of the cars, months and systems that count. Every system runs the whole distance."""
    turns = ((car, turn) for car in cars for turn in car.turns)
    km = sum(turn.real.km for car, turn in turns if counts(car, month_of(turn.back_at), None))
    found = [f for f in faults if counts(f.car, month_of(f.found_at), f.system)]
    repaired = [
        f for f in faults if f.repaired_at and counts(f.car, month_of(f.repaired_at), f.system)
    ]
    return {
        "km": float(km),
        "faults": len(found),
        "failures": sum(each.failed_a_turn for each in found),
        "repeats": sum(each.is_repeat for each in found),
        "hours": sorted((f.repaired_at - f.found_at) / timedelta(hours=1) for f in repaired),
    }
