"""Steps that change parts, passports and depots."""

from tests.rollingstock.walks.choices import FAILING
from tests.rollingstock.walks.routes import PHONE
from tests.rollingstock.walks.steps.base import Steps
from tests.rollingstock.walks.terms import MEASUREMENT, judge_wheels

LONGEST_TRAIN = 3


class FormationSteps(Steps):
    def perhaps_earlier(self):
        return self.some_moment_since_the_last_move() if self.chance(0.4) else None

    def swap_wheelsets(self):
        part = self.some_wheelset()
        other = self.pick([w for w in self.model.all("wheelset") if w is not part])
        self.twin.swap(part, other, self.perhaps_earlier())

    def swap_onto_a_stricter_axle(self):
        pairs = [
            (work.stock, other)
            for work in self.model.works[-8:]
            if work.procedure == MEASUREMENT and work.passed and work.stock.parent
            for other in self.in_trains("wheelset")
            if other is not work.stock and not all(judge_wheels(work.readings, other).values())
        ]
        return self.twin.swap(*self.pick(pairs)) if pairs else False

    def swap_and_swap_back(self):
        """The train is as it was released, yet the release must not come back."""
        if not (train := self.pick(self.released_trains())):
            return False
        part = self.pick(self.pick(train.fitted).fitted)
        spare = self.pick([w for w in self.model.all("wheelset") if not w.parent])
        self.twin.swap(part, spare)
        self.twin.compare()
        return self.twin.swap(spare, part)

    def remove_wheelset(self):
        self.twin.remove(self.some_wheelset())

    def swap_cars(self):
        if not (car := self.pick(self.in_trains("car"))):
            return False
        other = self.pick([c for c in self.model.all("car") if c is not car])
        return self.twin.swap(car, other, self.perhaps_earlier())

    def reform(self):
        train = self.pick(self.trains)
        cars = self.random.sample(self.model.all("car"), self.random.randint(1, LONGEST_TRAIN))
        return (
            self.twin.reform(train, cars, self.perhaps_earlier()) if cars != train.fitted else False
        )

    def take_a_car_from_a_faulty_train(self):
        if not (car := self.pick(self.in_trains("car"))):
            return False
        self.twin.report(car.parent, mild=False)
        return self.twin.swap(car, self.pick([c for c in self.model.all("car") if c is not car]))

    def scrap(self):
        """One at most, so that a spare is always left."""
        if any(stock.scrapped for stock in self.model.stock):
            return False
        move = self.twin.scrap(self.some_wheelset())
        self.twin.compare()
        return self.twin.annul(move) if self.chance(0.5) else None

    def move_trip_valve(self):
        car = self.pick([car for car in self.model.all("car") if car.trip_valve_axle])
        self.twin.move_trip_valve(car, {1: 4, 4: 1}[car.trip_valve_axle])

    def lend_to_another_depot(self):
        """Meanwhile a phone may send what was found before the train left."""
        train, moment = self.pick(self.trains), self.some_moment_since_the_last_move()
        if self.model.period_unset:
            return False  # a waiver is for one depot, and the model knows of only one
        self.twin.transfer(train, "south")
        self.twin.compare()
        wheelset = self.pick([stock for stock in train.tree if stock.kind == "wheelset"])
        if wheelset and moment and self.chance(0.5):
            self.twin.record(wheelset, MEASUREMENT, self.pick(FAILING), route=PHONE, done_at=moment)
            self.twin.compare()
        self.twin.transfer(train, "north")
        self.model.limits_moved_at = self.model.now  # the crew could not work on it meanwhile
        return None
