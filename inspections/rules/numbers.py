"""Numbers as people type them, read exactly."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from inspections.rules.language import gettext as _

MAX_DIGITS = 30
ABSENT = frozenset({"", "-", "–", "—", "н/д", "н.д.", "n/a"})
PATTERN = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9][0-9 .,']*?|[.,][0-9]+)"
    r"(?P<exponent>e[-+]?[0-9]{1,2})? ?(?P<unit>[^0-9 .,'].*)?"
)
GROUPED = re.compile(r"[1-9][0-9]{0,2}([ .,'])[0-9]{3}(\1[0-9]{3})*")
AMBIGUOUS_COMMA = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
HOURS = ("ч", "час", "часа", "часов", "год", "години", "годин", "h", "hr", "hrs", "hours")
_HOURS = rf" ?(?:{'|'.join(HOURS)})\.?"
HOURS_AND_MINUTES = (
    re.compile(rf"([0-9]{{1,6}}):([0-5][0-9])(?::[0-5][0-9])?(?:{_HOURS})?"),
    re.compile(rf"([0-9]{{1,6}}){_HOURS} ?([0-5]?[0-9])(?: ?(?:м|мин|минут|хв|m|min)\.?)?"),
)

Comma = Literal["decimal", "thousands"]


class AmbiguousNumberError(ValueError):
    """Such as 1,520, where the comma may mark the decimals or the thousands."""


def is_absent(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.strip().casefold() in ABSENT)


def parse_number(
    value: object, *, units: tuple[str, ...] = (), comma: Comma | None = None
) -> Decimal:
    """Read a number, which may be followed by one of `units`.

    `comma` settles what the comma in 1,520 means, when the caller knows.
    """
    if isinstance(value, str):
        number = _parse_text(value, units, comma)
    elif isinstance(value, float):
        # Fifteen significant digits are what a spreadsheet shows of a binary float.
        number = Decimal(f"{value:.15g}")
    elif isinstance(value, int | Decimal) and not isinstance(value, bool):
        number = Decimal(value)
    else:
        raise _not_a_number(value)
    if not number.is_finite():
        raise _not_a_number(value)
    shape = number.as_tuple()
    if len(shape.digits) > MAX_DIGITS or abs(int(shape.exponent)) > MAX_DIGITS:
        raise ValueError(_("This number has too many digits."))
    return number if number else number.copy_abs()


def _parse_text(text: str, units: tuple[str, ...], comma: Comma | None) -> Decimal:
    tidy = " ".join(text.split()).casefold().replace("−", "-").replace("–", "-").replace("’", "'")
    match = PATTERN.fullmatch(tidy) if len(tidy) <= 2 * MAX_DIGITS else None
    if not match:
        raise _not_a_number(text)
    if match["unit"] and _plain_unit(match["unit"]) not in map(_plain_unit, units):
        raise _not_a_number(text)
    digits = match["digits"].strip()
    if AMBIGUOUS_COMMA.fullmatch(digits):
        if comma is None:
            raise AmbiguousNumberError(
                _("“%(value)s” may mean %(decimal)s or %(whole)s. Type one of these.")
                % {
                    "value": text,
                    "decimal": digits.replace(",", "."),
                    "whole": digits.replace(",", ""),
                }
            )
        digits = digits.replace(",", "." if comma == "decimal" else "")
    point = max(digits.rfind("."), digits.rfind(","))
    whole, fraction = digits, ""
    if point >= 0 and digits.count(digits[point]) == 1:
        whole, fraction = digits[:point], digits[point + 1 :]
    if GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdigit():
        raise _not_a_number(text)
    return Decimal(f"{match['sign']}{whole or 0}.{fraction}{match['exponent'] or ''}")


def _plain_unit(unit: str) -> str:
    """Equal for мм² and мм2, as few keyboards have the raised digit."""
    return unicodedata.normalize("NFKC", unit).casefold().rstrip(".")


def _not_a_number(value: object) -> ValueError:
    return ValueError(_("“%(value)s” is not a number.") % {"value": str(value)[:40]})


def decimal_text(number: Decimal | Fraction) -> str:
    """Write a number without an exponent. Only a recurring fraction is rounded, to six places."""
    if isinstance(number, Decimal):
        return f"{number:f}"
    ends = (n for n in range(4 * MAX_DIGITS) if 10**n % number.denominator == 0)
    places = next(ends, 6)
    return f"{Decimal(f'{round(number * 10**places)}e-{places}'):f}"


def parse_hours(value: object) -> Decimal:
    """A length of time, as a number of hours, as 17:40 or as «17 ч 40 мин»."""
    for pattern in HOURS_AND_MINUTES if isinstance(value, str) else ():
        if found := pattern.fullmatch(" ".join(str(value).casefold().split())):
            return round(int(found[1]) + Decimal(found[2]) / 60, 2)
    return parse_number(value, units=HOURS)
