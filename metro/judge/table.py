"""Judge a CSV or Excel table."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime

from inspections.reshaping.flattening import read_flat
from inspections.rules.errors import InputError
from inspections.rules.judging import judge
from inspections.rules.language import gettext as _
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.tables.cells import CellReader, Notation
from inspections.tables.columns import Headings, quoted, require_readings
from inspections.tables.errors import TableError
from inspections.tables.flat import FlatTable
from inspections.tables.guessing import guess_columns, open_questions, unanswered
from inspections.tables.layouts import Layout
from inspections.tables.records import Record, asset_named_in, gather, survey
from inspections.tables.targets import (
    Column,
    Target,
    passport_target,
    reading_targets,
    record_targets,
)
from metro.judge.options import Options, with_remedy
from metro.judge.outcomes import Judged, Outcome, Refused

Note = Callable[[str], None]


def judge_table(
    content: bytes, rulebook: Rulebook, procedure: Procedure, options: Options, note: Note
) -> Iterator[Outcome]:
    """`note` is told of everything that was guessed or left out."""
    headings = Headings(rulebook, _targets(rulebook, procedure), options.mapping)
    layout = Layout(
        options.encoding,
        options.sheet,
        shape=options.shape,
        sides=options.sides,
        blanks=options.blanks,
    )
    table = read_flat(content, headings, layout, by_hand=False)
    for text in (*table.notes, *table.steps):
        note(text)
    notation = Notation(options.date_order, options.decimal_mark, today=datetime.now(UTC).date())
    columns = _columns(table, headings, note)
    readers = [CellReader(c, headings.units(c.target.field), notation) for c in columns]
    rows, _count = survey(table, readers, note)
    for number, record in enumerate(gather(rows, readers), start=1):
        yield _judge(number, record, rulebook, procedure, options)


def _columns(table: FlatTable, headings: Headings, note: Note) -> list[Column]:
    names, mapped = table.headings, headings.mapped_columns(table.headings)
    guess = guess_columns(table, headings, mapped=mapped)
    targets = {index: target for index, target in mapped.items() if target}
    targets |= {index: headings.by_key[key] for key, index in guess.columns.items()}
    alike = [[i for i in targets if targets[i].path == own.path] for own in targets.values()]
    alike += (
        same for same in guess.rivals.values() if all(headings.is_in_full(names[i]) for i in same)
    )
    if twins := next((same for same in alike if len(same) > 1), None):
        message = _("Two columns hold the same thing: %(names)s. Rename or remove one.")
        raise TableError(message % {"names": quoted(names[index] for index in twins)})
    columns = [Column(index, names[index], targets[index]) for index in sorted(targets)]
    require_readings(columns, names)
    chosen = {headings.key_of(target): index for index, target in targets.items()}
    if asked := open_questions(guess.questions, chosen, (), headings, names):
        remedy = _(
            "Say what each holds with --map HEADER=KEY, or leave it unused with --map HEADER=."
        )
        raise TableError(" ".join([*(question.text for question in asked), remedy]))
    offered = (each for each in unanswered(guess.questions, chosen, (), headings))
    for text in (*guess.notes, *(each.text for each in offered if each.kind == "choice")):
        note(text)
    return columns


def _targets(rulebook: Rulebook, procedure: Procedure) -> Iterator[tuple[str, Target]]:
    """Readings come first: a key that is also a passport value means the reading."""
    yield from reading_targets(procedure)
    yield from record_targets(rulebook, procedure)
    # Only those that a limit depends on: a "location" column may well mean something else.
    for key in procedure.facts:
        target = passport_target(key, rulebook.facts[key])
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
            asset, day = asset_named_in(record), record.get("record.date")
            return Judged(number, record.rows, rulebook, procedure, judgement, asset, day)
    return Refused(
        number, record.rows, " ".join(map(with_remedy, record.problems)), asset_named_in(record)
    )
