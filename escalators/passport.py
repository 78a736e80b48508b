"""What is missing from an escalator's passport, or at odds with the rules."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from escalators.keys import BRAKE_TEST, DISTANCE, ESCALATOR, RANGES, SPEED
from inspections.rules.errors import InputError
from inspections.rules.judging import Result, judge
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import citation, number_text

GAP = ("magnet_gap_min_mm", "magnet_gap_max_mm")


def missing_values(passport: Mapping[str, Any], rulebook: Rulebook) -> list[str]:
    """The keys that the passport lacks, and that some check needs in order to pass."""
    own = (p for p in rulebook.procedures.values() if ESCALATOR in p.spec.kinds)
    needed = {key for procedure in own for key in procedure.facts}
    needed -= passport.keys() | rulebook.defaults.keys()
    return [key for key in rulebook.kinds[ESCALATOR].passport if key in needed]


def passport_warnings(passport: Mapping[str, Any], rulebook: Rulebook) -> Iterator[str]:
    for low, high in (*RANGES.values(), GAP):
        if (
            low in passport
            and high in passport
            and Decimal(passport[low]) > Decimal(passport[high])
        ):
            names = {"low": rulebook.facts[low].label, "high": rulebook.facts[high].label}
            yield _("“%(low)s” is above “%(high)s”, so no reading can pass.") % names
    for brake, (low, _high) in RANGES.items():
        if low in passport and (limit := _strictest(brake, passport, rulebook)):
            shortest = Decimal(str(limit.value)) / Decimal(str(limit.limit["max"]))
            if Decimal(passport[low]) < shortest:
                yield _(
                    "“%(low)s” is %(given)s mm, but from %(speed)s m/s a stop shorter than "
                    "%(shortest)s mm exceeds the deceleration limit of %(limit)s m/s². %(source)s."
                ) % {
                    "low": rulebook.facts[low].label,
                    "given": number_text(passport[low]),
                    "speed": number_text(passport[SPEED]),
                    "shortest": number_text(math.ceil(shortest)),
                    "limit": number_text(limit.limit["max"]),
                    "source": citation(rulebook, limit.document, limit.clause, limit.standing),
                }


def _strictest(brake: str, passport: Mapping[str, Any], rulebook: Rulebook) -> Result | None:
    """The deceleration of a stop in 1 mm, under the lower of the two directions' limits."""
    if SPEED not in passport or BRAKE_TEST not in rulebook.procedures:
        return None
    results = []
    for direction in ("down", "up"):
        run = {"brake": brake, "direction": direction, "speed_ms": passport[SPEED], DISTANCE: 1}
        try:
            results += judge(rulebook, BRAKE_TEST, readings=run, passport=passport).results
        except InputError:  # the operator's rulebook asks for other readings
            return None
    limited = (r for r in results if r.check == "deceleration" and Decimal(r.limit.get("max", 0)))
    return min(limited, key=lambda result: Decimal(result.limit["max"]), default=None)
