"""Turn typed readings and passport values into checked ones, and back into text."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from inspections.rules.errors import InputError, Problem
from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import decimal_text, is_absent, parse_number
from inspections.rules.procedures import Procedure
from inspections.rules.schema import Field, Text

if TYPE_CHECKING:
    from inspections.rules.rulebook import Rulebook

FAULTS = "faults"
MAX_TEXT, MAX_NAMES = 200, 1000
NAME = Field(label=Text(en="", ru="", uk=""), type="text")
YEARS = range(1800, 3000)
BOOLEANS = dict.fromkeys(("true", "yes", "1", "да", "так", "истина", "істина"), True)
BOOLEANS |= dict.fromkeys(("false", "no", "0", "нет", "ні", "ложь", "хибність"), False)


def parse_readings(rulebook: "Rulebook", procedure: Procedure, typed: object) -> dict[str, Any]:
    """Readings as decimals, booleans and codes. Absent ones are left out."""
    fields = {key: reading.field for key, reading in procedure.readings.items()}
    faults = {code: fault.label for code, fault in procedure.spec.faults.items()}
    return _parse_all(rulebook, fields, typed, faults)


def parse_passport(rulebook: "Rulebook", typed: object) -> dict[str, Any]:
    return _parse_all(rulebook, rulebook.facts, typed, {})


def _parse_all(
    rulebook: "Rulebook", fields: Mapping[str, Field], typed: object, faults: Mapping[str, Text]
) -> dict[str, Any]:
    if not isinstance(typed, Mapping):
        raise InputError.at("", _("Expected names with their values."))
    parsed, problems = {}, []
    for key, value in typed.items():
        try:
            if key not in fields and not (key == FAULTS and faults):
                raise ValueError(_("Unknown key."))
            if is_absent(value):
                continue
            if field := fields.get(key):
                units = rulebook.contents.units[field.unit].spellings if field.unit else ()
                parsed[key] = parse_value(value, field, units)
            elif isinstance(value, list):
                parsed[key] = sorted({_choice(code, faults) for code in value})
            else:
                raise ValueError(_("Expected a list of fault codes."))
        except ValueError as error:
            problems.append(Problem(str(key), str(error)))
    if problems:
        raise InputError(*problems)
    return parsed


def parse_value(value: Any, field: Field, units: tuple[str, ...] = ()) -> Any:
    match field.type:
        case "boolean":
            if (answer := BOOLEANS.get(str(value).strip().casefold())) is None:
                raise ValueError(_("Expected yes or no."))
            return answer
        case "choice":
            return _choice(value, field.choices)
        case "date":
            try:
                day = date.fromisoformat(str(value).strip())
            except ValueError:
                raise ValueError(_("Expected a date as YYYY-MM-DD.")) from None
            if day.year not in YEARS:
                raise ValueError(_("Check the year."))
            return day
        case "names":
            return ", ".join(parse_names(value))
        case "text":
            text = " ".join(str(value).split())
            if isinstance(value, dict | list) or len(text) > MAX_TEXT:
                raise ValueError(_("Expected text of up to %(n)s characters.") % {"n": MAX_TEXT})
            # The joiner is invisible itself, but is a part of many emoji.
            if not text.replace("\N{ZERO WIDTH JOINER}", "").isprintable():
                raise ValueError(_("This text holds a character that cannot be printed."))
            return text
    number = parse_number(value, units=units)
    if number < 0 and not field.signed:
        raise ValueError(_("This value cannot be negative."))
    if number == 0 and field.positive:
        raise ValueError(_("This value must be above zero."))
    if field.type == "count" and number != number.to_integral_value():
        raise ValueError(_("Expected a whole number."))
    return number


def parse_names(value: object) -> list[str]:
    """A list, or text with commas, semicolons or line breaks between the names."""
    typed = value if isinstance(value, list) else re.split(r"[,;\r\n]", str(value))
    names = [name for each in typed if (name := parse_value(each, NAME))]
    if not 0 < len(names) <= MAX_NAMES or any(re.search("[,;]", name) for name in names):
        raise ValueError(_("Expected up to %(n)s names, with commas between.") % {"n": MAX_NAMES})
    if len(set(map(fold, names))) < len(names):
        raise ValueError(_("A name stands twice."))
    return names


def _choice(value: object, choices: Mapping[str, Text]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    typed = fold(str(value))
    for code, label in choices.items():
        if typed in map(fold, (code, *label.spellings)):
            return code
    raise ValueError(
        _("“%(value)s” is not one of: %(choices)s.")
        % {"value": str(value)[:40], "choices": ", ".join(choices)}
    )


def still_valid(stored: Mapping[str, Any], parse: Callable[[object], object]) -> dict[str, Any]:
    """The values that the rulebook in force still accepts. The others count as absent."""
    dropped = set()
    try:
        parse(stored)
    except InputError as error:
        dropped = {problem.field for problem in error.problems}
    return {key: value for key, value in stored.items() if key not in dropped}


def as_stored(values: Mapping[str, Any]) -> dict[str, Any]:
    """Values for JSON: decimals and dates as strings."""

    def stored(value: Any) -> Any:
        if isinstance(value, Decimal):
            return decimal_text(value)
        return value.isoformat() if isinstance(value, date) else value

    return {key: stored(value) for key, value in values.items()}
