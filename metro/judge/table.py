"""Judge a CSV or Excel table."""

from collections.abc import Callable, Iterator

from inspections.rules.errors import InputError
from inspections.rules.judging import judge
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.tables.cells import CellReader, Notation
from inspections.tables.columns import Headings, Target, reading_targets, require_readings
from inspections.tables.reading import read_table
from inspections.tables.records import Record, gather, survey
from metro.judge.options import Options, with_remedy
from metro.judge.outcomes import Judged, Outcome, Refused

Note = Callable[[str], None]


def judge_table(
    content: bytes, rulebook: Rulebook, procedure: Procedure, options: Options, note: Note
) -> Iterator[Outcome]:
    """`note` is told of everything that was guessed or left out."""
    headings = Headings(rulebook, _targets(rulebook, procedure), options.mapping)
    table = read_table(
        content,
        is_heading=headings.knows,
        expected_text=list(headings.vocabulary()),
        encoding=options.encoding,
        sheet=options.sheet,
    )
    for text in table.grid.notes:
        note(text)
    columns, notation = (
        headings.columns(table.headings),
        Notation(options.date_order, options.decimal_mark),
    )
    require_readings(columns, table.headings)
    readers = [CellReader(c, headings.units(c.target.field), notation) for c in columns]
    skipped, _last = survey(table, readers, note)
    rows = (row for row in table.rows() if row.number not in skipped)
    for number, record in enumerate(gather(rows, readers), start=1):
        yield _judge(number, record, rulebook, procedure, options)


def _targets(rulebook: Rulebook, procedure: Procedure) -> Iterator[tuple[str, Target]]:
    """Readings come first: a key that is also a passport value means the reading."""
    yield from reading_targets(procedure)
    # Only those that a limit depends on: a "location" column may well mean something else.
    for key in procedure.facts:
        target = Target("passport", key, rulebook.facts[key])
        yield from ((key, target), (target.path, target))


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
            record.blame(error)
        else:
            asset, day = record.get("record.asset"), record.get("record.date")
            return Judged(number, record.rows, rulebook, procedure, judgement, asset, day)
    return Refused(number, record.rows, " ".join(map(with_remedy, record.problems)))
