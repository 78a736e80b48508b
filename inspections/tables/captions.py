"""What a title or a line between the rows says of all that follows: its car, station or date."""

import re
from collections.abc import Sequence

from inspections.rules.language import gettext as _
from inspections.tables.asides import text_of
from inspections.tables.columns import Headings
from inspections.tables.dates import DateColumn, first_day_of, month_named
from inspections.tables.errors import TableError
from inspections.tables.grid import Row, cell_text, is_figure
from inspections.tables.vocabulary import APPROVALS

Captions = dict[str, str]  # by key

APPROVAL = re.compile(rf"\b(?:{'|'.join(APPROVALS)})", re.IGNORECASE)
DATE = re.compile(
    r"(?<![0-9.])(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[./][0-9]{1,2}[./](?:[0-9]{4}|[0-9]{2})"
    r"|[«\"]?[0-9]{1,2}[»\"]? ?[^\W\d_]{3,}\.? [0-9]{4})(?![0-9])"
)
BEFORE_A_DATE = re.compile(r"(?:дата|date|\bот|\bвід|\bза|\bon)\b[^0-9]{0,20}$", re.IGNORECASE)
END_OF_A_RANGE = re.compile(r"[0-9г.] ?(?:[-–—,]|по|до|и|та|to|and) ?$", re.IGNORECASE)
MONTH = re.compile(r"[^\W\d_]{3,}\.?[ ,]+[0-9]{4}|(?<![0-9])[01]?[0-9][./](?:19|20)[0-9]{2}")
AFTER_A_DAY = re.compile(r"(?<![0-9])[0-9]{1,2} ([^\W\d_]{3,})")
YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")
# The type may come between the word and the number, as in «вагон 81-717 № 1011».
CODE = re.compile(
    r"[\s:]*(?:[0-9][-./\w]* (?=№))?(?:№|#|no\b\.?)?\s*([^\W\d_]{0,3}-?[0-9][-/\w]*)", re.I
)
MORE_CODES = re.compile(r"\s*(?:,|и|та|і|and|–|—|-)\s*№?\s*[0-9]+(?![0-9]*\.[0-9])")
NAME = re.compile(r"[\s:.]*[«\"]?([A-ZА-ЯЁІЇЄҐ][^,;()«»\"]*)")
WORD = re.compile(r"[^\W\d_]+\.?")


def captions_in(text: str, headings: Headings) -> Captions:
    """Each asset or station that the line names after its heading, as in «Вагон № 1011»."""
    found: Captions = {}
    words = list(WORD.finditer(text))
    for at, word in enumerate(words):
        for first in words[max(at - 1, 0) : at + 1]:
            name = text[first.start() : word.end()]
            target = headings.meant_by(name) if headings.phrase(name).words else None
            if not (target and target.in_titles) or target.field.type != "text":
                continue
            value = (CODE if target.nature == "code" else NAME).match(text, word.end())
            if value and not MORE_CODES.match(text, value.end()):
                found.setdefault(headings.key_of(target), value[1].strip())
    return found


def captions_of_row(row: Row, headings: Headings) -> Captions:
    """Empty for a row that has any figure besides its captions."""
    text = text_of(row)
    if APPROVAL.search(text) or len(row.filled) > 8:
        return {}
    found = captions_in(text, headings)
    if len(dates := _dates_in(text)) == 1 and (
        found or BEFORE_A_DATE.search(text[: dates[0].start()]) or dates[0].start() == 0
    ):
        found["date"] = dates[0][0]
    figures = (cell_text(cell) for cell in row.filled if is_figure(cell))
    return found if all(figure in found.values() for figure in figures) else {}


def captions_above(titles: Sequence[Row], headings: Headings) -> Captions:
    found: Captions = {}
    for line in _own_lines(titles):
        found |= captions_in(line, headings)
    dates = [each for line in _own_lines(titles) for each in _dates_in(line)]
    if len({each[0] for each in dates}) == 1 and not END_OF_A_RANGE.search(
        dates[0].string[: dates[0].start()]
    ):
        found["date"] = dates[0][0]
    return found


def month_in(
    titles: Sequence[Row], more: Sequence[str], said: str | None
) -> tuple[int | None, int | None]:
    """The year and the month that the titles and these texts agree on, unless it is `said`."""
    if said:
        if (given := first_day_of(said)) is None or not given.has_month:
            message = _("“%(value)s” is not a month with its year, such as 12.2026.")
            raise TableError(message % {"value": said[:40]}, setting="month")
        return given.year, given.month
    lines = [*_own_lines(titles), *more]
    days = {first_day_of(each[0]) for line in lines for each in MONTH.finditer(line)}
    words = [word.rstrip(".") for text in more for word in WORD.findall(text)]
    words += (found[1] for line in lines for found in AFTER_A_DAY.finditer(line))
    months = {day.month for day in days if day} | set(filter(None, map(month_named, words)))
    years = {int(year) for line in lines for year in YEAR.findall(line)}
    years = {day.year for day in days if day} or years
    return years.pop() if len(years) == 1 else None, months.pop() if len(months) == 1 else None


def _own_lines(titles: Sequence[Row]) -> list[str]:
    """Without those of an approval, whose date may stand on a line of its own below it."""
    lines = list(map(text_of, titles))
    if not any(map(APPROVAL.search, lines)):
        return lines
    return [
        line
        for line in lines
        if not APPROVAL.search(line)
        and not re.match(r"[«\"_]|[0-9]{1,2}[. ]", line)
        and "___" not in line
    ]


def _dates_in(text: str) -> list[re.Match[str]]:
    return [found for found in DATE.finditer(text) if _is_date(found[0])]


def _is_date(text: str) -> bool:
    try:
        DateColumn().read(text)
    except TableError as error:
        return error.setting is not None
    return True
