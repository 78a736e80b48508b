"""What all the steps share: the dice, and ways to choose among the stock."""

from datetime import timedelta
from decimal import Decimal
from random import Random

from tests.rollingstock.walks.choices import DEPENDING_ON_THE_AXLE, FAILING, PASSING
from tests.rollingstock.walks.twin import TwinDepot
from tests.world import START

LAST_MOMENT = START + timedelta(days=150)  # short of the periods that the model leaves out


class Steps:
    """Each step does one thing that is possible now, or returns False if there is none."""

    def __init__(self, seed, world, clock):
        self.random, self.twin = Random(seed), TwinDepot(world, clock)
        self.model, self.trains = self.twin.model, self.twin.model.all("train")
        self.repairs = []  # those that await a countersignature

    def chance(self, share):
        return self.random.random() < share

    def pick(self, choices):
        return self.random.choice(choices) if choices else None

    def in_trains(self, kind=None):
        return [s for train in self.trains for s in train.tree if kind in (None, s.kind)]

    def released_trains(self):
        return [train for train in self.trains if self.model.in_force(train, strict=False)]

    def some_wheelset(self):
        """Often one with a recent history, since the hard cases need several entries on one."""
        recent = [w.stock for w in self.model.works[-6:] if w.stock.kind == "wheelset"]
        recent = [wheelset for wheelset in recent if wheelset.parent]
        fitted = [wheelset for wheelset in self.model.all("wheelset") if wheelset.parent]
        return self.pick((self.chance(0.6) and recent) or self.in_trains("wheelset") or fitted)

    def some_readings(self):
        return self.pick(
            self.pick([PASSING, DEPENDING_ON_THE_AXLE, DEPENDING_ON_THE_AXLE, FAILING])
        )

    def some_figures(self, choices):
        return tuple(None if figure is None else Decimal(figure) for figure in self.pick(choices))

    def between_seconds(self, moment):
        """Just after it, at a moment that no other write has."""
        return moment.replace(microsecond=100_000 + len(self.twin.log) * 10)

    def some_moment_since_the_last_move(self):
        """Up to two days ago. None if a part or a trip valve has only just moved."""
        room = min(self.model.now - self.model.limits_moved_at, timedelta(days=2)) // timedelta(
            seconds=1
        )
        if room < 2:
            return None
        ago = timedelta(seconds=self.random.randint(1, room - 1))
        return self.between_seconds(self.model.now - ago)
