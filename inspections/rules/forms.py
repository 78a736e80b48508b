"""A procedure as JSON, from which the browser draws its form and judges as one types."""

from collections.abc import Mapping
from typing import Any

from inspections.rules.numbers import decimal_text
from inspections.rules.procedures import SIDES, Check, Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.values import as_stored, parse_passport
from inspections.rules.wording import source_text


def describe_procedure(rulebook: Rulebook, procedure: Procedure) -> dict[str, Any]:
    spec, units = procedure.spec, rulebook.contents.units
    return {
        "key": procedure.key,
        "family": procedure.family,
        "label": str(procedure.label),
        "located": spec.located,
        "point_by_point": spec.point_by_point,
        "walked": spec.walked,
        "faults_of": {key: str(fault.of or fault.label) for key, fault in spec.faults.items()}
        if spec.walked
        else {},
        "runs_cover": spec.runs_cover,
        "fixed": spec.fixed,
        "instrument": spec.instrument,
        "sides": {side: str(label) for side, label in SIDES.items()},
        "readings": [
            {
                "key": key,
                "side": reading.side,
                "label": str(reading.field.label),
                "hint": str(reading.field.hint or ""),
                "unit": rulebook.unit_label(reading.field.unit),
                "unit_spellings": units[reading.field.unit].spellings if reading.field.unit else [],
                "choices": [[code, str(label)] for code, label in reading.field.choices.items()],
                "usual_step": (step := reading.field.usual_step) and decimal_text(step),
                "likely": (ends := reading.field.likely) and list(map(decimal_text, ends)),
                **reading.field.model_dump(include={"type", "required", "signed", "positive"}),
            }
            for key, reading in procedure.readings.items()
        ],
        "facts": {
            key: {"label": str(rulebook.facts[key].label), "type": rulebook.facts[key].type}
            for key in procedure.facts
        },
        "graded_faults": procedure.graded_faults,
        "faults_required": spec.faults_required,
        "checks": [_check(rulebook, check) for check in procedure.checks],
        "tables": {
            key: {
                "label": str(table.label),
                "rows": [
                    [
                        ["text", c] if isinstance(c, str) else ["number", decimal_text(c)]
                        for c in row
                    ]
                    for row in table.rows
                ],
            }
            for key, table in spec.tables.items()
        },
    }


def describe_passport(
    rulebook: Rulebook, procedure: Procedure, passport: Mapping[str, Any]
) -> dict[str, Any]:
    """The values that this procedure's limits read, with the rulebook's defaults."""
    facts = rulebook.defaults | parse_passport(rulebook, passport)
    return as_stored({key: facts[key] for key in procedure.facts if key in facts})


def _check(rulebook: Rulebook, check: Check) -> dict[str, Any]:
    return {
        "key": check.key,
        "side": check.side,
        "label": str(check.label),
        "unit": rulebook.unit_label(check.unit),
        "worked_out": str(check.worked_out or ""),
        "value": check.value,
        "when": check.when,
        "required_when": check.required_when,
        "facts": check.facts,
        "near_margin": check.near_margin and decimal_text(check.near_margin),
        "citation": source_text(rulebook, check.source),
        "limits": [
            {
                "when": limit.when,
                "bounds": limit.bounds,
                "is_band": bool(limit.band),
                "outcome": limit.outcome,
                "speed_limit_kmh": limit.speed_limit_kmh,
                "note": str(limit.note or ""),
                "citation": source_text(rulebook, limit.source),
            }
            for limit in check.limits
        ],
    }
