"""What a recording showed. It is stored as JSON, whose hash its entry holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from inspections.defects.located_findings import LocatedFinding
from inspections.rules.judging import Result
from inspections.rules.spans import Span

VERSION = 2  # adds `doubts`
FEWEST = 20  # samples; fewer say nothing of an instrument
FROZEN, SPIKY, NOISY = "frozen", "spiky", "noisy"


@dataclass
class Spread:
    """Standard deviations over one section, in millimetres."""

    span: Span
    by_channel: dict[str, str]
    is_partial: bool = False  # under half of it was read


@dataclass(frozen=True)
class Doubt:
    """A stretch on which the instrument is not believed, so that it clears nothing there."""

    span: Span
    channel: str
    cause: str


@dataclass(frozen=True)
class Report:
    span: Span
    samples: int
    step_mm: int
    is_falling: bool
    dropouts: dict[str, int]  # for each channel that the file has
    covered: list[Span]  # judged in full, so that it counts toward the deadline
    gaps: list[Span]
    unjudged: list[Span]
    missing: list[str]
    read: dict[str, list[Span]]  # by `check_name`: where the check had its readings
    judged: dict[str, list[Span]]  # and where it had a limit too
    worst: list[Result]  # of each check
    findings: list[LocatedFinding]
    spreads: list[Spread]
    doubts: list[Doubt]

    def stored(self) -> dict[str, Any]:
        return vars(self) | {
            "version": VERSION,
            "worst": [vars(result) for result in self.worst],
            "findings": [vars(each) | {"result": vars(each.result)} for each in self.findings],
            "spreads": [vars(spread) for spread in self.spreads],
            "doubts": [vars(doubt) for doubt in self.doubts],
        }

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Report":
        def spans(pairs: list[list[int]]) -> list[Span]:
            return [Span(*pair) for pair in pairs]

        values = {key: value for key, value in stored.items() if key != "version"}
        values |= {key: spans(stored[key]) for key in ("covered", "gaps", "unjudged")}
        for key in ("read", "judged"):
            values[key] = {name: spans(pairs) for name, pairs in stored[key].items()}
        values |= {
            "span": Span(*stored["span"]),
            "worst": [Result(**result) for result in stored["worst"]],
            "findings": [
                LocatedFinding(
                    **each | {"span": Span(*each["span"]), "result": Result(**each["result"])}
                )
                for each in stored["findings"]
            ],
            "spreads": [Spread(**row | {"span": Span(*row["span"])}) for row in stored["spreads"]],
            "doubts": [Doubt(**d | {"span": Span(*d["span"])}) for d in stored.get("doubts", [])],
        }
        return cls(**values)


def check_name(check: str, rail: str) -> str:
    return f"{check}/{rail}" if rail else check
