"""A train's cars and axles: what follows from a position, and the drawing of it all."""

from collections.abc import Mapping
from typing import Any

from inspections.journal.models import Entry
from inspections.plugins import Panel
from inspections.register.models import Asset

AXLES = 4
CAR_WIDTH = 128
AXLE_OFFSETS = (20, 40, 80, 100)


def trip_valve(asset: Asset) -> dict[str, Any]:
    """The limit on uneven wear follows the position, not the wheelset."""
    if asset.kind != "wheelset":
        return {}
    if asset.parent is None or asset.parent.kind != "car":
        return {"trip_valve": False}
    axle = asset.parent.passport.get("trip_valve_axle")
    return {"trip_valve": {"first": 1, "last": AXLES}.get(axle) == asset.position} if axle else {}


def works_unit(asset: Asset) -> dict[str, Any]:
    """A works unit gets no longer braking distance on the surface."""
    return {"works_unit": True} if asset.kind == "works_unit" else {}


def formation_of(train: Asset) -> list[dict[str, Any]]:
    def described(part: Asset) -> dict[str, Any]:
        return {"id": part.id, "number": part.number, "position": part.position}

    return [
        described(car) | {"wheelsets": [described(wheelset) for wheelset in car.fitted]}
        for car in train.fitted
    ]


def same_formation(one: list[dict[str, Any]], other: list[dict[str, Any]]) -> bool:
    """Whatever has been renumbered."""

    def places(cars: list[dict[str, Any]]) -> list[object]:
        return [(part["id"], part["position"]) for car in cars for part in [car, *car["wheelsets"]]]

    return places(one) == places(other)


def drawing(formation: list[dict[str, Any]], states: Mapping[int, str]) -> dict[str, Any]:
    """The context of rollingstock/train.svg. `states`: unfit, awaiting or restricted, by id."""
    cars = []
    for index, car in enumerate(formation):
        fitted = {wheelset["position"]: wheelset["id"] for wheelset in car["wheelsets"]}
        axles = [
            {"x": x, "state": states.get(fitted[n], "") if n in fitted else "empty"}
            for n, x in enumerate(AXLE_OFFSETS, start=1)
        ]
        state = states.get(car["id"], "")
        cars.append(
            {"x": index * CAR_WIDTH, "number": car["number"], "state": state, "axles": axles}
        )
    return {"cars": cars, "width": max(len(cars), 1) * CAR_WIDTH - 8}


def drawing_for_act(release: Entry) -> Panel:
    return "rollingstock/train.svg", drawing(release.details["formation"], {})
