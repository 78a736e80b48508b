"""Gather a table's rows into records: one a row, or one for an asset's two sides."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.tables.grid import Row
from metro.judge.cells import CellReader
from metro.judge.columns import Column
from metro.judge.options import with_remedy


@dataclass(frozen=True, slots=True)
class Value:
    value: Any
    row: int
    column: Column


@dataclass(slots=True)
class Record:
    rows: list[int]
    values: dict[str, Value] = field(default_factory=dict)  # by path, as in "readings.gauge_mm"
    problems: list[str] = field(default_factory=list)
    row_of_side: dict[str, int] = field(default_factory=dict)
    is_identified: bool = True  # its asset, date and mileage could be read

    def get(self, path: str) -> Any:
        return self.values[path].value if path in self.values else None

    def part(self, name: str) -> dict[str, Any]:
        prefix = f"{name}."
        return {
            path.removeprefix(prefix): held.value
            for path, held in self.values.items()
            if path.startswith(prefix)
        }

    def refuse(self, problem: str, *, row: int, column: Column | None = None) -> None:
        if column:
            message = _("Row %(row)s, column “%(column)s”: %(problem)s")
        else:
            message = _("Row %(row)s: %(problem)s")
        heading = column.heading if column else ""
        self.problems.append(message % {"row": row, "column": heading, "problem": problem})

    def add(self, path: str, new: Value) -> None:
        old = self.values.setdefault(path, new)
        if old.value == new.value:
            return
        if isinstance(new.value, list):
            self.values[path] = Value(old.value + new.value, new.row, new.column)
        else:
            problem = _("Row %(row)s gives another value for the same record.") % {"row": old.row}
            self.refuse(problem, row=new.row, column=new.column)

    def join(self, other: "Record") -> None:
        self.rows += other.rows
        self.problems += other.problems
        for side, row in other.row_of_side.items():
            if (first := self.row_of_side.setdefault(side, row)) != row:
                problem = _("Row %(row)s has the same asset, date, mileage and side.")
                self.refuse(problem % {"row": first}, row=row)
                return
        for path, value in other.values.items():
            # The identity is equal already, though its spelling may differ.
            if not path.startswith("record."):
                self.add(path, value)


def gather(rows: Iterable[Row], readers: list[CellReader]) -> Iterator[Record]:
    """Records in the order of their first rows."""
    columns = {reader.column.target.path: reader.column for reader in readers}
    # The side is read first, as it completes the keys of the readings.
    readers = sorted(readers, key=lambda reader: reader.column.target.path != "record.side")
    records = (_read_row(row, readers) for row in rows)
    if "record.side" in columns:
        return _pair_sides(records, columns.get("record.asset"))
    return records


def _read_row(row: Row, readers: list[CellReader]) -> Record:
    record = Record([row.number])
    if row.problem:
        record.refuse(row.problem, row=row.number)
        record.is_identified = False
        return record
    side = None
    for reader in readers:
        column, target = reader.column, reader.column.target
        try:
            value = reader.read(row.cells[column.index])
        except ValueError as error:
            record.refuse(with_remedy(error), row=row.number, column=column)
            if target.part == "record" and target.key != "side":
                record.is_identified = False
            continue
        if value is None:
            continue
        if target.path == "record.side":
            side = value
            record.row_of_side[side] = row.number
        elif side or not target.needs_side:
            record.add(target.path.format(side=side), Value(value, row.number, column))
        elif not record.problems:
            record.refuse(_("The side is not given."), row=row.number, column=column)
    return record


def _pair_sides(halves: Iterable[Record], asset_column: Column | None) -> Iterator[Record]:
    records: dict[object, Record] = {}
    for half in halves:
        asset = half.get("record.asset")
        if half.is_identified and asset_column and asset is None:
            # Two unnamed rows may be of different wheelsets.
            problem = _("Without the asset, this row cannot be paired with its other side.")
            half.refuse(problem, row=half.rows[0], column=asset_column)
            half.is_identified = False
        identity = (fold(asset or ""), half.get("record.date"), half.get("record.mileage_km"))
        first = records.setdefault(identity if half.is_identified else half.rows[0], half)
        if first is not half:
            first.join(half)
    yield from records.values()
