"""A hit's own words, with those that were looked for marked."""

import re
from collections.abc import Iterable, Sequence

from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe

from inspections.web.lists import link
from inspections.words.splitting import WORD_AS_WRITTEN, words_in
from metro.search.terms import Term

LONGEST, BEFORE = 160, 40


def _hits(text: str, terms: Sequence[Term]) -> list[re.Match[str]]:
    own = words_in(text)
    found = (term.among(own) for term in terms)
    wanted = {word for each in found if all(each) for words in each for word in words}
    written = WORD_AS_WRITTEN.finditer(text) if wanted else ()
    return [word for word in written if not wanted.isdisjoint(words_in(word[0]))]


def marked(text: str, terms: Sequence[Term]) -> str:
    parts, done = [], 0
    for hit in _hits(text, terms):
        parts += [escape(text[done : hit.start()]), format_html("<mark>{}</mark>", hit[0])]
        done = hit.end()
    return mark_safe("".join([*parts, escape(text[done:])]))


def _excerpt(text: str, terms: Sequence[Term]) -> str:
    """A long text is cut between words, around its first hit."""
    if len(text) <= LONGEST:
        return text
    hit = next(iter(_hits(text, terms)), None)
    start = 0
    if hit and hit.end() > LONGEST - BEFORE:
        start = text.find(" ", max(hit.start() - BEFORE, 0), hit.start()) + 1 or hit.start()
    if (end := start + LONGEST) < len(text):
        end = max(text.rfind(" ", start, end), hit.end() if hit else end - BEFORE)
    return "…" * bool(start) + text[start:end] + "…" * (end < len(text))


def unseen(text: str, terms: Sequence[Term]) -> list[Term]:
    """The terms that this text, as it will be shown, does not account for."""
    shown = _excerpt(text, terms)
    return [term for term in terms if not term.fits(shown)]


def found_link(
    url: str, number: object, text: str, terms: Sequence[Term], others: Iterable[str]
) -> str:
    """Under the link stand those of the record's `others` texts that hold its remaining terms."""
    cell = link(url, format_html("{} {}", number, marked(_excerpt(text, terms), terms)))
    left = unseen(text, terms)
    for other in (*[text] * len(left), *others) if left else ():
        if own := [term for term in left if term.fits(other)]:
            shown = _excerpt(other, own)
            cell = format_html('{}<small class="found">{}</small>', cell, marked(shown, terms))
            left = [term for term in left if not term.fits(shown)]
    return cell
