"""What becomes of a record: a judgement, or the reason why there is none."""

import datetime
from dataclasses import dataclass

from inspections.rules.judging import Judgement
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook


@dataclass(frozen=True)
class Judged:
    id: object
    lines: list[int]
    rulebook: Rulebook
    procedure: Procedure
    judgement: Judgement
    asset: str | None = None
    date: datetime.date | None = None


@dataclass(frozen=True)
class Refused:
    id: object
    lines: list[int]
    error: str
    asset: str | None = None


Outcome = Judged | Refused
