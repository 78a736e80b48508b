"""The same two trains and spares, in the product and in the model."""

from tests.rollingstock.walks.terms import Stock

CARS = {
    "101": {},  # the world's own
    "201": {"trip_valve_axle": "last"},
    "202": {"vehicle": "car_type_d", "trip_valve_axle": "none"},
    "901": {"vehicle": "car_type_d", "als_fitted": False},
}
TRAINS = {"1": ["101"], "2": ["201", "202"]}
SPARE_WHEELSETS = ("A", "B")


def build_fleet(world):
    """Adds to the world's train a second one, a spare car and spare wheelsets."""
    cars = {number: world.add_car(number, **CARS[number]) for number in list(CARS)[1:]}
    work = ("maintenance.kr", "car.reservoir_test", "wheelset.full_examination")
    for car in cars.values():
        world.serviced(car, *work, "wheelset.measurement")
    train = world.add("train", "2")
    for position, number in enumerate(TRAINS["2"], 1):
        world.fit(cars[number], train, position)
    for number in SPARE_WHEELSETS:
        world.add_spare(number)


def model_fleet(trains):
    stock = {number: Stock("wheelset", number) for number in SPARE_WHEELSETS}

    def assemble(whole, parts):
        whole.parts = dict(enumerate(parts, 1))
        for part in parts:
            part.parent = whole
        stock.update({each.number: each for each in whole.tree})

    for number, passport in CARS.items():
        car = Stock(
            "car",
            number,
            type_d=passport.get("vehicle") == "car_type_d",
            als_fitted=passport.get("als_fitted", True),
            trip_valve_axle={"first": 1, "last": 4}.get(passport.get("trip_valve_axle", "first")),
        )
        assemble(car, [Stock("wheelset", f"{number}-{axle}") for axle in range(1, 5)])
    for number in trains:
        assemble(Stock("train", number), [stock[car] for car in TRAINS[number]])
    return list(stock.values())
