"""Outcomes for programs: one JSON object a line."""

import json
from decimal import Decimal
from typing import Any

from inspections.rules.judging import Result, Status
from metro.judge.outcomes import Outcome, Refused


def json_line(outcome: Outcome, *, ascii_only: bool) -> str:
    return json.dumps(_members(outcome), ensure_ascii=ascii_only, default=_echoed_number)


def _members(outcome: Outcome) -> dict[str, Any]:
    if isinstance(outcome, Refused):
        return {"id": outcome.id, "error": outcome.error}
    judgement = outcome.judgement
    return {
        "id": outcome.id,
        "asset": outcome.asset,
        "date": outcome.date.isoformat() if outcome.date else None,
        "readings": dict(sorted(judgement.readings.items())),
        "verdict": judgement.verdict,
        "findings": [_finding(result) for result in judgement.findings],
        "missing": judgement.missing,
        "speed_limit_kmh": judgement.speed_limit_kmh,
        "not_judged": [
            {"check": result.check, "side": result.side or None, "value": result.value}
            for result in judgement.not_judged
        ],
        "cautions": [
            {"cause": Status.NOT_JUDGED, "key": key}
            for key in dict.fromkeys(result.check for result in judgement.not_judged)
        ],
    }


def _finding(result: Result) -> dict[str, Any]:
    return {
        "check": result.check,
        "outcome": result.outcome,
        "clause": result.clause,
        "document": result.document,
        "standing": result.standing,
        "side": result.side or None,
        "value": result.value,
        "worked_out": result.worked_out,
        "limit": result.limit,
        "speed_limit_kmh": result.speed_limit_kmh,
    }


def _echoed_number(number: Decimal) -> float | str:
    """An id such as 1.5 goes back as a number, unless a float would change it."""
    is_exact = number.is_finite() and Decimal(repr(float(number))) == number
    return float(number) if is_exact else str(number)
