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


def explained(sentences: str) -> Finding:
    """A problem whose first sentence says what is wrong, and whose others say what to do."""
    text, _stop, remedy = sentences.partition(". ")
    return problem(text, remedy)
