"""What a title or a line between the rows says of all that follows: its car, station or date."""

import re
from collections.abc import Sequence

from inspections.rules.language import gettext as _
from inspections.tables.asides import text_of
from inspections.tables.columns import Headings
from inspections.tables.dates import DateColumn, first_day_of, month_named
from inspections.tables.errors import TableError
from inspections.tables.grid import Row
from inspections.tables.vocabulary import APPROVALS

Captions = dict[str, str]  # by key

APPROVAL = re.compile(rf"\b(?:{'|'.join(APPROVALS)})", re.IGNORECASE)
DATE = re.compile(
    r"(?<![0-9.])(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[./][0-9]{1,2}[./](?:[0-9]{4}|[0-9]{2})"
    r"|[«\"]?[0-9]{1,2}[»\"]? ?[^\W\d_]{3,}\.? [0-9]{4})(?![0-9])"
)
_WORK = "обмер|замер|измерен|осмотр|провер|проведен|обмір|замір|вимір|огляд|measur|inspect|check"
# What may come before the date of the work: nothing, a word for it, or the car's number.
BEFORE_A_DATE = re.compile(
    rf"(?:^|[0-9]|\b(?:дата|date|от|від|за|на|on|(?:{_WORK})\w*))[\s:,.(–—-]*$", re.IGNORECASE
)
OF_OTHER_DATES = re.compile(
    r"след|план|повер|калибр|обточ|последн|предыд|прошл|годен|изгот|наступ|повір|калібр|останн"
    r"|поперед|next|last|previous|calibr|valid",
    re.IGNORECASE,
)
END_OF_A_RANGE = re.compile(r"[0-9г.] ?(?:[-–—,]|по|до|и|та|to|and) ?$", re.IGNORECASE)
MONTH = re.compile(r"[^\W\d_]{3,}\.?[ ,]+[0-9]{4}|(?<![0-9])[01]?[0-9][./](?:19|20)[0-9]{2}")
AFTER_A_DAY = re.compile(r"(?<![0-9])[0-9]{1,2} ([^\W\d_]{3,})")
# With its word, since 2014 may be a car.
YEAR = re.compile(
    r"(?<![0-9])((?:19|20)[0-9]{2}) ?(?:г\b|год|р\b|рік|року)|(?:за|for) ((?:19|20)[0-9]{2})\b"
)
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
            if value and not _is_followed_by_another(text, value):
                found.setdefault(headings.key_of(target), value[1].strip())
    return found


def _is_followed_by_another(text: str, value: re.Match[str]) -> bool:
    """As in «вагоны 1011, 1012», or in «вагон 81-717 1011», where the first is a type."""
    rest = DATE.sub("", text[value.end() :])
    return bool(MORE_CODES.match(rest) or ("№" not in value[0] and re.match(" [0-9]{3}", rest)))


def opens_with_a_caption(text: str, headings: Headings) -> bool:
    if (dates := _own_dates(text)) and len(text[: dates[0].start()].split()) <= 2:
        return True
    start = " ".join(text.split()[:4])
    words = [word[0] for word in WORD.finditer(text)]
    opens = any(headings.meant_by(" ".join(words[:count])) for count in (1, 2))
    return opens and bool(captions_in(start, headings))


def captions_of_line(text: str, headings: Headings) -> Captions:
    if APPROVAL.search(text):
        return {}
    return captions_in(text, headings) | _one_date(_own_dates(text))


def captions_above(titles: Sequence[Row], headings: Headings) -> Captions:
    found: Captions = {}
    for line in (lines := _own_lines(titles)):
        found |= captions_in(line, headings)
    return found | _one_date([each for line in lines for each in _own_dates(line)])


def _one_date(dates: list[re.Match[str]]) -> Captions:
    return {"date": dates[0][0]} if len({each[0] for each in dates}) == 1 else {}


def _own_dates(text: str) -> list[re.Match[str]]:
    """Those that can only be the date of the work. A range of dates has none."""
    dates = _dates_in(text)
    if any(
        END_OF_A_RANGE.search(text[: each.start()]) for each in dates if not _follows_a_code(each)
    ):
        return []
    return [
        each
        for each in dates
        if BEFORE_A_DATE.search(before := text[: each.start()])
        and not OF_OTHER_DATES.search(before)
    ]


def _follows_a_code(found: re.Match[str]) -> bool:
    return bool(re.search(r"(?<![0-9.])[0-9]{3,}(-[0-9])?, ?$", found.string[: found.start()]))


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
    years = {int(year) for line in lines for found in YEAR.findall(line) for year in found if year}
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
