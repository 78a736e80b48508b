from collections.abc import Iterator
from dataclasses import dataclass

OK, WARNING, PROBLEM = "ok", "WARNING", "PROBLEM"


@dataclass(frozen=True)
class Finding:
    level: str
    text: str
    remedy: str = ""


Findings = Iterator[Finding]


def fine(text: str) -> Finding:
    """Shown only if its check finds nothing else."""
    return Finding(OK, text)


def warning(text: str, remedy: str) -> Finding:
    return Finding(WARNING, text, remedy)


def problem(text: str, remedy: str) -> Finding:
    return Finding(PROBLEM, text, remedy)
