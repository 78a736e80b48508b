"""A book's own columns: what most of its entries have, so that a figure reads down the page."""

from collections import Counter
from typing import Any, NamedTuple

from inspections.journal.kinds import kind_of
from inspections.journal.models import Entry
from inspections.rules.wording import describe_result

MOST_COLUMNS = 6


class Cell(NamedTuple):
    value: str
    limit: str = ""
    state: str = ""  # in words, unless it has passed


def cells_of(entry: Entry) -> dict[str, Cell]:
    """By label: its required readings, and the facts that its kind gives a column."""
    cells = {label: Cell(value) for label, value in kind_of(entry).book_columns()}
    if (procedure := entry.rulebook.procedures.get(entry.procedure)) is None:
        return cells
    required = [["reading", key] for key, each in procedure.readings.items() if each.field.required]
    for result in entry.judged:
        check = procedure.check(result.check, result.side)
        if check and check.is_numeric and check.value in required:
            row = describe_result(entry.rulebook, procedure, result)
            state = "" if row["state"] == "passed" else row["state_label"]
            if state or row["label"] not in cells:
                cells[row["label"]] = Cell(row["value"], row["limit"], state)
    return cells


def choose_columns(rows: list[dict[str, Any]]) -> list[str]:
    counts = Counter(label for row in rows for label in row["cells"])
    commonest = {label for label, _count in counts.most_common(MOST_COLUMNS)}
    return [label for label in counts if label in commonest]


def lay_out(rows: list[dict[str, Any]]) -> list[tuple[str, str]]:
    """Move each row's figures from its prose to columns. Returns their labels and limits."""
    labels, columns = choose_columns(rows), []
    for label in labels:
        limits = {row["cells"][label].limit for row in rows if label in row["cells"]}
        columns.append((label, limits.pop() if len(limits) == 1 else ""))
    for row in rows:
        own = {label: row["cells"][label] for label in labels if label in row["cells"]}
        row["results"] = [
            result
            for result in row["results"]
            if own.get(result["label"], Cell(""))[:2] != (result["value"], result["limit"])
        ]
        row["facts"] = [(label, value) for label, value in row["facts"] if str(label) not in own]
        row["columns"] = [(own.get(label), limit) for label, limit in columns]
    return columns
