"""Regular expressions that pass every spelling of a number, on either database."""

import re
from collections.abc import Callable, Sequence

from django.db.models import Q

from inspections.words.splitting import spellings_of
from metro.search.terms import Term

QUOTES = "[ \"'«»„“”#]*"
DASH = " ?[-‐‑–—−] ?"


def pattern_of(key: str, letter: Callable[[str], str] = str) -> str:
    def part(text: str) -> str:
        if text.isalpha():
            return letter(text)
        if text.isascii() and text.isdigit():
            return f"0*{text}"
        return DASH if text == "-" else re.escape(text)

    return "".join(map(part, re.findall("[0-9]+|.", key)))


def holding_its_digits(field: str, term: Term) -> Q:
    """A quick test to put before a pattern, which leaves that few rows."""
    return Q(*(Q(**{f"{field}__contains": word}) for word in term.words if word.isdigit()))


def in_a_row(terms: Sequence[Term]) -> str:
    """For a folded column."""
    return QUOTES + QUOTES.join(pattern_of(term.key) for term in terms) + QUOTES


def whole_number(*choices: Sequence[Term]) -> str:
    """Folding turns a stored «№» into “no”."""
    return f"^(no)?({'|'.join(dict.fromkeys(map(in_a_row, choices)))})$"


def as_written(term: Term) -> str:
    """For a column that is not folded. «81-717» is in «81-717.5М», but «71» is not."""
    pattern = pattern_of(term.key, lambda letter: f"[{spellings_of(letter)}]")
    before = "(^|[^0-9])" if term.key[0].isdigit() else ""
    return before + pattern + ("($|[^0-9])" if term.key[-1].isdigit() else "")
