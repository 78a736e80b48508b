"""Judge a CSV or Excel table."""

from collections.abc import Callable, Iterator

from inspections.rules.errors import InputError
from inspections.rules.judging import judge
from inspections.rules.language import gettext as _
from inspections.rules.numbers import ABSENT
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.values import BOOLEANS
from inspections.tables.errors import TableError
from inspections.tables.grid import Row
from inspections.tables.reading import Table, is_totals_row, read_table
from metro.judge.cells import NO_FAULTS, CellReader
from metro.judge.columns import Headings
from metro.judge.options import Options
from metro.judge.outcomes import Judged, Outcome, Refused
from metro.judge.records import Record, gather

Note = Callable[[str], None]


def judge_table(
    content: bytes, rulebook: Rulebook, procedure: Procedure, options: Options, note: Note
) -> Iterator[Outcome]:
    """`note` is told of everything that was guessed or left out."""
    headings = Headings(rulebook, procedure, options.mapping)
    table = read_table(
        content,
        is_heading=headings.knows,
        expected_text=[*headings.vocabulary(), *ABSENT, *BOOLEANS, *NO_FAULTS],
        encoding=options.encoding,
        sheet=options.sheet,
    )
    for text in table.grid.notes:
        note(text)
    readers = [
        CellReader(column, procedure, headings.units(column.target.field), options)
        for column in headings.columns(table.headings)
    ]
    skipped = _survey(table, readers, note)
    rows = (row for row in table.rows() if row.number not in skipped)
    for number, record in enumerate(gather(rows, readers), start=1):
        yield _judge(number, record, rulebook, procedure, options)


def _survey(table: Table, readers: list[CellReader], note: Note) -> set[int]:
    """Learn how the columns are written, and give the numbers of the rows that are not records.

    This pass also meets any fault of the whole file before the first verdict is printed.
    """
    skipped, has_records = set(), False
    filled = {index for index, heading in enumerate(table.headings) if heading}
    for row in table.rows():
        if is_totals_row(row) or (not has_records and _is_units_row(row, readers)):
            note(_("Row %(row)s holds totals or units, and was left out.") % {"row": row.number})
            skipped.add(row.number)
            continue
        has_records = True
        filled.update(index for index, cell in enumerate(row.cells) if cell != "")
        for reader in readers:
            reader.observe(row.cells[reader.column.index])
    if not has_records:
        raise TableError(_("There are no rows under the header."))
    if unused := sorted(filled - {reader.column.index for reader in readers}):
        note(_("Unused columns: %(names)s.") % {"names": _names(table.headings, unused)})
    return skipped


def _is_units_row(row: Row, readers: list[CellReader]) -> bool:
    """Only the procedure's own units count: a row of "cm" must be refused, not skipped."""
    cells = [(r, row.cells[r.column.index]) for r in readers if r.column.target.part == "readings"]
    answers = [reader.is_unit(cell) for reader, cell in cells if cell != ""]
    return bool(answers) and all(answers)


def _names(headings: list[str], indexes: list[int]) -> str:
    return ", ".join(
        f"“{headings[i]}”" if headings[i] else _("column %(n)s (no heading)") % {"n": i + 1}
        for i in indexes
    )


def _judge(
    number: int, record: Record, rulebook: Rulebook, procedure: Procedure, options: Options
) -> Outcome:
    if not record.problems:
        passport = options.passport | record.part("passport")
        try:
            judgement = judge(
                rulebook, procedure.key, readings=record.part("readings"), passport=passport
            )
        except InputError as error:
            for problem in error.problems:
                if held := record.values.get(problem.field):
                    record.refuse(problem.message, row=held.row, column=held.column)
                else:
                    record.refuse(str(problem), row=record.rows[0])
        else:
            asset, day = record.get("record.asset"), record.get("record.date")
            return Judged(number, record.rows, rulebook, procedure, judgement, asset, day)
    return Refused(number, record.rows, " ".join(record.problems))
