"""A train's cars and axles: what follows from a position, and the drawing of it all."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import orjson
from django.template.loader import render_to_string
from django.utils.html import strip_spaces_between_tags
from django.utils.safestring import mark_safe
from typing_extensions import TypedDict

from inspections.journal.kinds import Panel
from inspections.journal.models import Entry
from inspections.journal.placements import as_it_stood, main_parts
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from rollingstock.models import CAR, WHEELSET

AXLES = 4
CAR_WIDTH = 128
BOGIE_AXLES = (20, 40, 80, 100)
MOST_AXLES_DRAWN = 6


class FormedPart(TypedDict):
    id: int
    number: str
    position: int | None


class FormedCar(FormedPart):
    """As a release keeps it."""

    axles: int
    wheelsets: list[FormedPart]


def trip_valve(asset: Asset) -> dict[str, Any]:
    """The limit on uneven wear follows the position, not the wheelset."""
    if asset.kind != WHEELSET:
        return {}
    if asset.parent is None or asset.parent.kind != CAR:
        return {"trip_valve": False}
    axle = asset.parent.passport.get("trip_valve_axle")
    return {"trip_valve": {"first": 1, "last": AXLES}.get(axle) == asset.position} if axle else {}


def formation_of(train: Asset, rulebook: Rulebook) -> list[FormedCar]:
    return [
        {
            "id": car.id,
            "number": car.number,
            "position": car.position,
            "axles": _axles(car, wheelsets),
            "wheelsets": [
                {"id": part.id, "number": part.number, "position": part.position}
                for part in wheelsets
            ],
        }
        for car in train.fitted
        for wheelsets in [main_parts(car, rulebook)]
    ]


def _axles(vehicle: Asset, wheelsets: list[Asset]) -> int:
    stated = AXLES if vehicle.kind == CAR else int(float(vehicle.passport.get("axles", 0)))
    return max([stated] + [wheelset.position or 0 for wheelset in wheelsets])


def _axle_offsets(axles: int) -> Sequence[int]:
    drawn = min(axles, MOST_AXLES_DRAWN)
    return BOGIE_AXLES if axles == AXLES else [120 * (n + 1) // (drawn + 1) for n in range(drawn)]


def places_of(cars: list[FormedCar]) -> str:
    """A key for the formation, by ids and positions, so that renumbering does not change it."""
    parts = (part for car in cars for part in [car, *car["wheelsets"]])
    return " ".join([f"{part['id']}:{part['position']}" for part in parts])


def drawing(formation: list[FormedCar], states: Mapping[int, str]) -> dict[str, Any]:
    """The context of rollingstock/train.svg. `states`: unfit, awaiting or restricted, by id."""
    cars = []
    placed = {car["position"]: car for car in formation}
    for index in range(max(filter(None, placed), default=0)):
        if (car := placed.get(index + 1)) is None:
            cars.append({"x": index * CAR_WIDTH, "number": "", "state": "empty", "axles": []})
            continue
        fitted = {wheelset["position"]: wheelset["id"] for wheelset in car["wheelsets"]}
        axles = [
            {"x": x, "state": states.get(fitted[n], "") if n in fitted else "empty"}
            for n, x in enumerate(_axle_offsets(car["axles"]), start=1)
        ]
        state = states.get(car["id"], "")
        cars.append(
            {"x": index * CAR_WIDTH, "number": car["number"], "state": state, "axles": axles}
        )
    return {"cars": cars, "width": max(len(cars), 1) * CAR_WIDTH - 8}


def drawn(formation: list[FormedCar], states: Mapping[int, str]) -> str:
    """As markup. Remembered, since a board draws the same trains every few seconds."""
    return _drawn(orjson.dumps(formation), tuple(states.items()))


@lru_cache(maxsize=500)
def _drawn(formation: bytes, states: tuple[tuple[int, str], ...]) -> str:
    markup = render_to_string(
        "rollingstock/train.svg", drawing(orjson.loads(formation), dict(states))
    )
    return mark_safe(strip_spaces_between_tags(markup))


def drawing_for_act(formation: list[FormedCar]) -> Panel:
    return "rollingstock/train.svg", drawing(formation, {})


def drawing_as_it_stood(entry: Entry) -> Panel:
    assert entry.asset is not None
    return drawing_for_act(
        formation_of(as_it_stood(entry.asset, entry.recorded_at), entry.rulebook)
    )
