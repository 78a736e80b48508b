"""The fleet as it stands before the first night, in the register and in the truth."""

from datetime import timedelta
from decimal import Decimal

from tests.simulation.truth import Car, Train, Use, Wheelset, Work

CARS = 2


def build_fleet(world, chance, size):
    """The trains are spread over their cycles of ТО-2 and ТО-3. Return them, and the spares."""
    trains, old_book = [], []
    for index in range(size):
        asset = world.add("train", str(11 + index))
        train = Train(asset.id, asset.number)
        for position in range(1, CARS + 1):
            world.fit(world.add_car(f"{train}0{position}"), asset, position)
        for car in world.tree(asset).fitted:
            wheelsets = [_wheelset(each, chance) for each in car.fitted]
            train.cars.append(Car(car.id, car.number, wheelsets=wheelsets))
        train.meter_on = {1: train, 3: train.cars[0]}.get(index % 6)
        for work in ("maintenance.kr", "car.reservoir_test", "wheelset.full_examination"):
            old_book.append(world.earlier_service(asset, work, 40, km=20_000))
        days, km = chance.randint(3, 13), chance.randint(1500, 4400)
        cycle = {"to3": (days + 14, km + (4700, 500)[index % 2]), "to2": (days, km), "to1": (1, 0)}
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
