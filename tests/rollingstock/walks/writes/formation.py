"""Changes of parts, of passports and of depot, in the product and in the model."""

from inspections.defects import models as product
from inspections.repairs.orders import scrap_asset
from tests.rollingstock.walks.writes.base import Writes


class FormationWrites(Writes):
    def moved(self, entry, moves, moved_at=None):
        """The parts change places at once. A date back counts when a second person has signed."""
        move = self.keep(self.model.move(moves), entry)
        self.find_new_holds()
        if moved_at:
            self.second(entry, "deputy")
            move.since = moved_at
            self.seen["dated back"] += 1
        return move

    def find_new_holds(self):
        """So that each can be lifted by itself."""
        for hold in self.model.holds:
            if hold not in self.entries:
                made = {"asset": self.asset(hold.stock), "entry__recorded_at": self.model.now}
                found = product.Hold.objects.filter(**made).first()
                self.entries[hold] = found and found.entry

    def annul(self, record):
        super().annul(record)
        self.find_new_holds()

    def swap(self, part, other, moved_at=None):
        self.begin(f"swap {part} and {other}, {moved_at or 'now'}")
        entry = self.world.swap(self.asset(part), self.asset(other), moved_at=moved_at)
        moves = [
            (part, other.parent, other.parent and other.position),
            (other, part.parent, part.position),
        ]
        return self.moved(entry, moves, moved_at)

    def remove(self, part):
        self.begin(f"remove {part}")
        return self.moved(self.world.remove(self.asset(part)), [(part, None, None)])

    def fit(self, part, parent, position):
        self.begin(f"fit {part} to {parent} at {position}")
        entry = self.world.fit(self.asset(part), self.asset(parent), position)
        return self.moved(entry, [(part, parent, position)])

    def reform(self, train, cars, moved_at=None):
        self.begin(f"re-form {train} as {cars}, {moved_at or 'now'}")
        assets = [self.asset(car) for car in cars]
        entry = self.world.reform(self.asset(train), assets, moved_at=moved_at)
        moves = [(car, None, None) for car in train.fitted if car not in cars]
        moves += [(car, train, place) for place, car in enumerate(cars, 1)]
        return self.moved(entry, moves, moved_at)

    def scrap(self, wheelset):
        self.begin(f"scrap {wheelset}")
        given = {"asset": self.asset(wheelset), "reason": "Cracked"}
        entry = self.second(self.world.order(scrap_asset, self.world.foreman, **given), "deputy")
        return self.keep(self.model.scrap(wheelset), entry)

    def move_trip_valve(self, car, axle):
        """It loosens the limit of the axle that it leaves, so it waits for a second person."""
        self.begin(f"the passport of {car} puts the trip valve on axle {axle}")
        named = {1: "first", 4: "last"}[axle]
        self.second(self.world.change_passport(self.asset(car), trip_valve_axle=named), "chief")
        self.model.move_trip_valve(car, axle)

    def transfer(self, train, unit):
        """Its blocks and its release go with it."""
        self.begin(f"{train} goes to the {unit} depot")
        self.world.update(self.asset(train), unit=self.world.units[unit])
