"""The fleet as it stands before the first night, in the register and in the truth."""

from datetime import timedelta
from decimal import Decimal

from tests.simulation.truth import Car, Train, Use, Wheelset, Work

CARS, TYPES = 2, ("81-717", "81-714")


def near_their_limits(chance, index, _size):
    """By level: the days and the distance since it was done."""
    days, km = chance.randint(3, 13), chance.randint(1500, 4400)
    return {"to3": (days + 14, km + (4700, 500)[index % 2]), "to2": (days, km)}


def evenly_spread(_chance, index, size):
    """As in a depot that has been keeping to a plan."""
    days = 1 + index * 13 // size
    since_to2 = days - 7 if days > 7 else days
    return {"to3": (days, days * 480), "to2": (since_to2, since_to2 * 480)}


def build_fleet(world, chance, size, cycles=near_their_limits):
    """Return the trains, and the spare wheelsets."""
    trains, old_book = [], []
    for index in range(size):
        asset = world.add("train", str(11 + index), design_distance_m=140)
        train = Train(asset.id, asset.number)
        for position in range(1, CARS + 1):
            world.fit(
                world.add_car(f"{train}0{position}", type=TYPES[position - 1]), asset, position
            )
        for car in world.tree(asset).fitted:
            wheelsets = [_wheelset(each, chance) for each in car.fitted]
            train.cars.append(Car(car.id, car.number, wheelsets=wheelsets))
        train.meter_on = {1: train, 3: train.cars[0]}.get(index % 6)
        for work in ("maintenance.kr", "car.reservoir_test", "wheelset.full_examination"):
            old_book.append(world.earlier_service(asset, work, 40, km=20_000))
        cycle = cycles(chance, index, size) | {"to1": (1, 0)}
        if cycle["to2"] == cycle["to3"]:
            del cycle["to2"]
        for level, (days, km) in cycle.items():
            old_book.append(world.earlier_service(asset, f"maintenance.{level}", days, km=km))
            done_at, since = world.now - timedelta(days=days), Use(km=Decimal(km))
            for car in train.cars:
                car.works.append(Work(car, level, done_at, before=since))
        world.sign(old_book, world.chief)
        old_book.clear()
        trains.append(train)
    spares = [_wheelset(world.add_spare(f"s{n}"), chance) for n in range(4 + size // 2)]
    return trains, spares


def _wheelset(asset, chance):
    return Wheelset(asset.id, asset.number, flange=Decimal(chance.randint(280, 298)) / 10)
