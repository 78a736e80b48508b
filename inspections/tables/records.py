"""Gather a table's rows into records: one a row, or one for an asset's two sides."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from inspections.rules.errors import InputError
from inspections.rules.language import gettext as _
from inspections.rules.names import match_key
from inspections.rules.procedures import SIDES
from inspections.tables.cells import CellReader
from inspections.tables.errors import Setting, TableError
from inspections.tables.flat import FlatTable
from inspections.tables.grid import Row, is_figure, place_text
from inspections.tables.limits import MAX_ROWS
from inspections.tables.profiles import position_in
from inspections.tables.targets import Column


@dataclass(frozen=True, slots=True)
class Value:
    value: Any
    row: int
    column: Column


@dataclass(frozen=True, slots=True)
class RowProblem:
    row: int
    column: str
    message: str
    setting: Setting | None = None
    where: str = ""

    @property
    def place(self) -> str:
        return place_text(self.row, self.where)

    def __str__(self) -> str:
        message = _("Row %(row)s: %(problem)s")
        if self.column:
            message = _("Row %(row)s, column “%(column)s”: %(problem)s")
        return message % {"row": self.place, "column": self.column, "problem": self.message}


@dataclass(slots=True)
class Record:
    rows: list[int]
    values: dict[str, Value] = field(default_factory=dict)  # by path, as in "readings.gauge_mm"
    problems: list[RowProblem] = field(default_factory=list)
    row_of_side: dict[str, int] = field(default_factory=dict)
    is_identified: bool = True  # its asset, date and mileage could be read
    where: str = ""  # as its first row has it

    @property
    def place(self) -> str:
        return place_text(self.rows[0], self.where)

    def get(self, path: str) -> Any:
        return self.values[path].value if path in self.values else None

    def part(self, name: str) -> dict[str, Any]:
        prefix = f"{name}."
        return {
            path.removeprefix(prefix): held.value
            for path, held in self.values.items()
            if path.startswith(prefix)
        }

    def refuse(self, problem: object, *, row: int, column: Column | None = None) -> None:
        setting = getattr(problem, "setting", None)
        self.problems.append(
            RowProblem(row, column.heading if column else "", str(problem), setting, self.where)
        )

    def blame(self, error: InputError) -> None:
        """Each problem on the cell that its field came from, where there is one."""
        for problem in error.problems:
            paths = (problem.field, f"record.{problem.field}")
            if held := next(filter(None, map(self.values.get, paths)), None):
                self.refuse(problem.message, row=held.row, column=held.column)
            else:
                self.refuse(problem, row=self.rows[0])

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
            if first := self.row_of_side.get(side):
                problem = _("Row %(row)s has the same asset, date, mileage and side.")
                self.refuse(problem % {"row": first}, row=row)
                return
            self.row_of_side[side] = row
        for path, value in other.values.items():
            old = self.values.get(path)
            if path == "record.remark" and old and old.value != value.value:
                self.values[path] = Value(f"{old.value}; {value.value}", old.row, old.column)
            # The identity is equal already, though its spelling may differ.
            elif path in ("record.remark", "record.place") or not path.startswith("record."):
                self.add(path, value)


def survey(
    table: FlatTable,
    readers: list[CellReader],
    note: Callable[[str], None],
    most_rows: int = MAX_ROWS,
) -> tuple[Iterator[Row], int]:
    """Learn how the columns are written. Gives the rows that are records, and how many they are.

    This pass also meets any fault of the whole file before the first record is used.
    """
    of_units, count = set[tuple[int, str]](), 0
    filled = {index for index, heading in enumerate(table.headings) if heading}
    for row in table.rows():
        if row.aside:
            note(row.aside)
            continue
        if _is_units_row(row, readers):
            note(_("Row %(row)s holds units, and was left out.") % {"row": row.number})
            of_units.add((row.number, row.where))
            continue
        if (count := count + 1) > most_rows:
            message = _("One file of this kind may have %(n)s rows. Split it.")
            raise TableError(message % {"n": most_rows})
        if len(filled) < len(row.cells):
            filled.update(index for index, cell in enumerate(row.cells) if cell != "")
        for reader in readers:
            reader.observe(row.cells[reader.column.index])
    if not count:
        raise TableError(_("There are no rows under the header."))
    if unused := sorted(filled - {reader.column.index for reader in readers}):
        note(_("Unused columns: %(names)s.") % {"names": ", ".join(map(table.name_of, unused))})
    return (row for row in table.records() if (row.number, row.where) not in of_units), count


def _is_units_row(row: Row, readers: list[CellReader]) -> bool:
    """Only the columns' own units count: a row of "cm" must be refused, not skipped."""
    cells = ((r, row.cells[r.column.index]) for r in readers if r.column.target.field.unit)
    answers = (not is_figure(cell) and reader.is_unit(cell) for reader, cell in cells if cell != "")
    return next(answers, False) and all(answers)


def gather(
    rows: Iterable[Row], readers: list[CellReader], *, in_order: bool = True
) -> Iterator[Record]:
    """Records in the order of their first rows; or else each as soon as it is whole."""
    columns = {reader.column.target.path: reader.column for reader in readers}
    # The side is read first, as it completes the keys of the readings.
    readers = sorted(readers, key=lambda reader: reader.column.target.path != "record.side")
    records = (_read_row(row, readers) for row in rows)
    if "record.side" in columns:
        by_place = columns.get("record.parent") if "record.position" in columns else None
        return _pair_sides(records, columns.get("record.asset", by_place), in_order)
    return records


def _read_row(row: Row, readers: list[CellReader]) -> Record:
    record = Record([row.number], where=row.where)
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
            record.refuse(error, row=row.number, column=column)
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


def asset_named_in(record: Record) -> str | None:
    """Its number, or else its car and axle, as 1011/3."""
    asset, parent, position = (
        record.get(f"record.{key}") for key in ("asset", "parent", "position")
    )
    if asset is None and parent is not None and position is not None:
        return f"{parent}/{position_in(position) or position}"
    return None if asset is None else str(asset)


def _pair_sides(
    halves: Iterable[Record], asset_column: Column | None, in_order: bool
) -> Iterator[Record]:
    records: dict[object, Record] = {}
    given: dict[int, int] = {}  # the first row of each record that has gone, by its identity's hash
    for half in halves:
        asset = asset_named_in(half)
        if half.is_identified and asset_column and asset is None:
            # Two unnamed rows may be of different wheelsets.
            problem = _("Without the asset, this row cannot be paired with its other side.")
            half.refuse(problem, row=half.rows[0], column=asset_column)
            half.is_identified = False
        identity = (
            match_key(asset or ""),
            *(half.get(f"record.{key}") for key in ("date", "mileage_km", "place")),
        )
        if half.is_identified and (row := given.get(hash(identity))):
            problem = _("Row %(row)s has the same asset, date, mileage and side.")
            half.refuse(problem % {"row": row}, row=half.rows[0])
        first = records.setdefault(identity if half.is_identified else id(half), half)
        if first is not half:
            first.join(half)
            if not in_order and len(first.row_of_side) == len(SIDES):
                given[hash(identity)] = first.rows[0]
                yield records.pop(identity)
    yield from records.values()
