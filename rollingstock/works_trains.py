"""What the formation check needs to know, taken from the units that really stand in the train."""

from decimal import Decimal
from typing import Any

from inspections.register.models import Asset
from inspections.rules.numbers import decimal_text
from rollingstock.models import WORKS_TRAIN, WORKS_UNIT

FORMATION_CHECK = "works_train.formation"
TRAILER = "none"


def works_unit_facts(asset: Asset) -> dict[str, Any]:
    """A works unit gets no longer braking distance on the surface."""
    return {"works_unit": True} if asset.kind == WORKS_UNIT else {}


def works_train_facts(asset: Asset) -> dict[str, Any]:
    """What a passport leaves open is left out, so that the check is incomplete."""
    if asset.kind != WORKS_TRAIN:
        return {}
    units = asset.fitted
    if not units or not all("traction" in unit.passport for unit in units):
        return {}
    powered = [unit for unit in units if unit.passport["traction"] != TRAILER]
    # Ratings add up for two locomotives only. Any between those two are taken as hauled.
    pulling = list(dict.fromkeys(powered[:1] + powered[-1:]))
    hauled = [unit for unit in units if unit not in pulling]
    tractions = (unit.passport["traction"] for unit in pulling)
    facts = dict(zip(("locomotive", "second_locomotive"), tractions, strict=False))
    facts |= {"trailers": len(hauled), "locomotive_at_each_end": pulling == [units[0], units[-1]]}
    if all("tare_t" in unit.passport for unit in hauled):
        tares = (Decimal(unit.passport["tare_t"]) for unit in hauled)
        facts["trailers_tare_t"] = decimal_text(sum(tares, Decimal(0)))
    return facts
