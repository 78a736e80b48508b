"""Wheels, days or trains that run across the columns become rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from inspections.reshaping.captions import DATE, month_in
from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import is_absent
from inspections.tables.asides import SHOWN, is_totals_row, text_of
from inspections.tables.columns import Headings
from inspections.tables.dates import DateColumn, month_named
from inspections.tables.errors import TableError
from inspections.tables.flat import FlatTable
from inspections.tables.grid import Cell, Row, cell_text, is_figure
from inspections.tables.phrases import word_set
from inspections.tables.profiles import MOST_POSITIONS, ROMAN, wheel_or_side_in
from inspections.tables.vocabulary import DAY_WORDS, NO_FAULTS

# A number that is a word of its own, or joined to a side as in «1Л». That of мм2 is neither.
SMALL_NUMBER = re.compile(
    r"(?:№ ?)?(?<![0-9.,])(?<![мm])([0-9]{1,2}|\b[IV]{1,4}\b)(?![0-9]|[.,][0-9])"
    r"(?:-?(?:ая|я|й|е|а)\b)?"
)
DAY_AND_MONTH = re.compile(r"(?<![0-9.])([0-3]?[0-9])\.([01][0-9])(?![0-9]|\.[0-9])\.?")
CODE = re.compile(r"(?:№ ?)?(?<![\w.])([0-9]{2,}[-\w]*)")
# «ТО-2» or «отстой» in place of a day's figure. With a longer number in it, it is refused.
INSTEAD = re.compile(r"[^0-9]+([-– ]?[0-9](?![0-9]))?[^0-9]*")
OVER_DAYS = word_set(DAY_WORDS)
NOT_HOURS = word_set(["год", "час"])  # in a title these are «year» and «time»
NEEDS_A_FIGURE = "km"  # the key of a kind of file that has a figure for each day


@dataclass(frozen=True)
class Spread:
    """A column of those that run across: which axle or day it is for, and what it holds."""

    index: int
    mark: str
    heading: str


def axles_across(headings: Sequence[str], known: Headings) -> list[Spread]:
    if "position" not in known.by_key or "parent" not in known.by_key:
        return []
    found = [each for index, text in enumerate(headings) if (each := _of_axle(index, text, known))]
    readings = [each for each in found if _is_reading(each.heading, known)]
    return found if len({each.mark for each in readings}) > 1 else []


def _is_reading(heading: str, known: Headings) -> bool:
    halves = (heading, re.sub(r"(?<=\w)\.? ?/ ?\w+", "", heading))  # of «Прокат Л/П»
    return any(target.part == "readings" for text in halves for target in known.named(text))


def _of_axle(index: int, heading: str, known: Headings) -> Spread | None:
    numbers = list(SMALL_NUMBER.finditer(heading))
    if len(numbers) != 1 or known.knows(heading):
        return None
    [found] = numbers
    written = found[1].casefold()
    number = int(written) if written.isdigit() else written in ROMAN and ROMAN.index(written) + 1
    before, after = heading[: found.start()].split(), heading[found.end() :].split()
    rest = _joined([*before, *after])
    # The word for an axle or a wheelset goes with the number, unless the column holds its number.
    for size in (2, 1):
        for words, without in (
            (before[-size:], [*before[:-size], *after]),
            (after[:size], [*before, *after[size:]]),
        ):
            target = known.meant_by(" ".join(words))
            if target and target.key in ("asset", "position") and without and not known.knows(rest):
                rest = _joined(without)
                break
        else:
            continue
        break
    return Spread(index, str(number), rest) if 0 < number <= MOST_POSITIONS else None


def _joined(words: list[str]) -> str:
    return " ".join(words).strip(" ,-–").replace("( ", "(").replace("()", "").strip()


def days_across(headings: Sequence[str], known: Headings) -> list[Spread]:
    """Each mark is a day's number, a day and its month, or a whole date."""
    if NEEDS_A_FIGURE not in known.by_key:
        return []
    found = [each for index, text in enumerate(headings) if (each := _of_day(index, text, known))]
    marks = list(dict.fromkeys(each.mark for each in found))
    numbers = [int(mark) for mark in marks if mark.isdigit()]
    in_a_row = sum(later - day == 1 for day, later in pairwise(numbers))
    is_run = in_a_row * 2 >= len(numbers) - 1 if numbers else True
    return found if len(marks) > 1 and is_run else []


def _of_day(index: int, heading: str, known: Headings) -> Spread | None:
    if known.knows(heading) or is_totals_row(Row(0, [heading])):
        return None
    if found := DATE.search(heading) or DAY_AND_MONTH.search(heading):
        mark = found[0].rstrip(".")
    elif len(numbers := list(SMALL_NUMBER.finditer(heading))) == 1 and numbers[0][1].isdigit():
        found, mark = numbers[0], str(int(numbers[0][1]))
        if not 0 < int(mark) <= 31:
            return None
    else:
        return None
    rest = f"{heading[: found.start()]} {heading[found.end() :]}".split()
    words = [
        word
        for word in rest
        if not (
            month_named(bare := word.strip(".,()")) or fold(bare) in OVER_DAYS or is_figure(bare)
        )
    ]
    return Spread(index, mark, _joined(words))


def assets_across(headings: Sequence[str], known: Headings) -> list[Spread]:
    """Trains across and dates down."""
    keys = {known.key_of(target) for text in headings if (target := known.meant_by(text))}
    if NEEDS_A_FIGURE not in known.by_key or "date" not in keys:
        return []
    found = []
    for index, heading in enumerate(headings):
        if len(codes := list(CODE.finditer(heading))) == 1 and not known.knows(heading):
            words = f"{heading[: codes[0].start()]} {heading[codes[0].end() :]}".split()
            rest = [word for word in words if known.meant_by(word) is not known.by_key["asset"]]
            found.append(Spread(index, codes[0][1], _joined(rest)))
    return found if len({each.mark for each in found}) > 1 and not keys & {"km", "hours"} else []


def header_score(known: Headings, is_heading: Callable[[str], bool]) -> Callable[[Row], int]:
    """Counts the headings that run across too. Any other figure tells against a header."""

    def score(row: Row) -> int:
        texts = [cell_text(cell) for cell in row.cells]
        plain = {
            i for i, text in enumerate(texts) if text and not is_figure(text) and is_heading(text)
        }
        spread = [each for each in axles_across(texts, known) if is_heading(each.heading)]
        if plain and not spread:
            spread = days_across(texts, known) or assets_across(texts, known)
        across = {each.index for each in spread}
        wheels = {
            text for text in texts if plain and "side" in known.by_key and wheel_or_side_in(text)
        }
        # Numbered ones count for more, so that “Ось 1” is joined to the «Л» and «П» under it.
        has_wheels = bool(wheels) + 2 * any(SMALL_NUMBER.search(text) for text in wheels)
        named = sum(bool(each.heading) and is_heading(each.heading) for each in spread) // 2
        figures = sum(is_figure(cell) for i, cell in enumerate(row.cells) if i not in across)
        # The same heading twice is rather a subheading, whose upper row tells them apart.
        distinct = len({fold(texts[i]) for i in plain - across}) + len(across)
        return max(distinct + named + has_wheels - figures, min(len(plain), 1))

    return score


def unfolded(table: FlatTable, known: Headings, month: str | None) -> FlatTable:
    if spread := axles_across(table.headings, known):
        step = _("The axles run across the columns. Each is read as a row of its own.")
        return _unfold(table, spread, known, "position", step, _("axle %(mark)s"))
    if spread := days_across(table.headings, known):
        dates = _dates(table, spread, month)
        spread = [replace(each, mark=dates[each.mark]) for each in _headed(spread, table, known)]
        step = _(
            "The days from %(first)s to %(last)s run across the columns. Each is read as a row."
        )
        step %= {"first": spread[0].mark, "last": spread[-1].mark}
        return _unfold(table, spread, known, "date", step, "%(mark)s")
    if spread := assets_across(table.headings, known):
        step = _("The numbers %(names)s run across the columns. Each is read as a row of its own.")
        step %= {"names": ", ".join(dict.fromkeys(each.mark for each in spread))}
        return _unfold(table, _headed(spread, table, known), known, "asset", step, "№ %(mark)s")
    return table


def _headed(spread: list[Spread], table: FlatTable, known: Headings) -> list[Spread]:
    """Where the headings are bare numbers, only the title tells distance from hours."""
    words = {word for row in table.titles for word in re.findall(r"[^\W\d]{2,}", text_of(row))}
    named = (known.meant_by(word) for word in (*words, table.sheet) if fold(word) not in NOT_HOURS)
    keys = {known.key_of(target) for target in named if target and target.is_number}
    heading = known.heading(keys.pop()) if len(keys) == 1 else _("Figure for the day")
    return [replace(each, heading=each.heading or heading) for each in spread]


def _dates(table: FlatTable, spread: list[Spread], said: str | None) -> dict[str, str]:
    marks = list(dict.fromkeys(each.mark for each in spread))
    year, month = month_in(
        table.titles, [table.sheet, *(table.headings[s.index] for s in spread)], said
    )
    days = [int(mark) for mark in marks if mark.isdigit()]
    if days != sorted(days):
        raise TableError(_("The days run into a second month. Write each as a whole date."))
    if (days and not month) or (not year and not all(DATE.fullmatch(mark) for mark in marks)):
        message = _(
            "The days run across the columns, but the file does not name one month and year."
        )
        raise TableError(message, setting="month")

    def whole(mark: str) -> str:
        if mark.isdigit():
            return f"{int(mark):02}.{month:02}.{year}"
        if not DATE.fullmatch(mark):
            return f"{mark}.{year}"
        return f"{DateColumn().read(mark):%d.%m.%Y}" if "-" in mark else mark

    return {mark: whole(mark) for mark in marks}


def _unfold(
    table: FlatTable, spread: list[Spread], known: Headings, key: str, step: str, where: str
) -> FlatTable:
    moved = {each.index for each in spread}
    totals = [i for i, text in enumerate(table.headings) if is_totals_row(Row(0, [text]))]
    kept = [index for index in range(len(table.headings)) if index not in (*moved, *totals)]
    headings: dict[tuple[str, int], str] = {}
    groups: dict[str, dict[tuple[str, int], int]] = {}
    for each in spread:
        own = groups.setdefault(each.mark, {})
        column = (fold(each.heading), sum(name == fold(each.heading) for name, _n in own))
        headings.setdefault(column, each.heading)
        own[column] = each.index
    width = len(kept) + 1 + len(headings)
    is_daily, keys = key != "position", table.keys(known)

    def rows() -> Iterator[Row]:
        first_rows: dict[tuple[str, ...], Row] = {}
        for row in table.rows():
            if row.aside or row.problem:
                yield replace(row, cells=[""] * width)
                continue
            shared = [row.cells[index] for index in kept]
            # A second row of one train would be its hours, taken for more distance.
            first = first_rows.setdefault(_subject(keys, row), row) if is_daily else row
            if first is not row:
                problem = _("Row %(row)s is about the same thing. Keep one row for each.")
                yield replace(row, cells=[""] * width, problem=problem % {"row": first.place})
                continue
            if all(is_absent(row.cells[index]) for index in moved):
                yield _without_figures(row, keys, known, width)
            for mark, own in groups.items():
                values = [row.cells[own[column]] if column in own else "" for column in headings]
                place = ", ".join(filter(None, (row.where, where % {"mark": mark})))
                new = replace(row, cells=[*shared, mark, *values], where=place)
                if given := [value for value in values if not is_absent(value)]:
                    yield replace(new, aside=_instead(new, given)) if is_daily else new
            if (
                len(totals) == 1
                and len(headings) == 1
                and (note := _unlike_total(row, totals[0], moved))
            ):
                yield replace(row, aside=note)

    new_headings = [*(table.headings[i] for i in kept), known.heading(key), *headings.values()]
    return replace(
        table, headings=new_headings, rows=rows, steps=(*table.steps, step), unfolded=key
    )


def _without_figures(row: Row, keys: list[str], known: Headings, width: int) -> Row:
    """A fault or a figure of the whole car has no axle to go with, and must not be lost."""
    for key, cell in zip(keys, row.cells, strict=True):
        is_reading = key and known.by_key.get(key) and known.by_key[key].part == "readings"
        if is_reading and not is_absent(cell) and str(cell).casefold() not in NO_FAULTS:
            problem = _("This row has “%(value)s”, but no figure for any axle.")
            return replace(
                row, cells=[""] * width, problem=problem % {"value": cell_text(cell)[:40]}
            )
    return replace(row, cells=[""] * width, aside=no_figures_note(row))


def no_figures_note(row: Row) -> str:
    note = _("Row %(row)s has no figures, and was left out: %(text)s")
    return note % {"row": row.place, "text": text_of(row)[:SHOWN]}


def _subject(keys: list[str], row: Row) -> tuple[str, ...]:
    pairs = zip(keys, row.cells, strict=False)
    return tuple(fold(cell_text(cell)) for key, cell in pairs if key in ("asset", "date")) or (
        row.place,
    )


def _instead(row: Row, values: list[Cell]) -> str:
    if not all(isinstance(value, str) and INSTEAD.fullmatch(value) for value in values):
        return ""
    if any(str(value).startswith(("#", "=")) for value in values):  # a failed formula
        return ""
    note = _("Row %(row)s has “%(text)s” in place of a figure, so nothing is entered for it.")
    return note % {"row": row.place, "text": " ".join(dict.fromkeys(map(str, values)))[:40]}


def _unlike_total(row: Row, total: int, moved: set[int]) -> str:
    def number(cell: Cell) -> Decimal:
        text = cell_text(cell).replace(" ", "").replace(",", ".")
        is_plain = not isinstance(cell, date) and re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", text)
        return Decimal(text if is_plain else 0)

    stated, added = number(row.cells[total]), sum(number(row.cells[index]) for index in moved)
    note = _("The figures of row %(row)s add up to %(sum)s, but its total says %(total)s.")
    words = {"row": row.place, "sum": added, "total": stated}
    return note % words if stated and abs(stated - added) >= 1 else ""
