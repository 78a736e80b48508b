"""Tell the Cyrillic code pages apart by how much like Russian or Ukrainian each reading looks.

General detectors need sentences. A table of readings may hold no text but "КП-0412".
"""

import math
import re
from collections.abc import Iterable

from inspections.rules.language import gettext as _
from inspections.tables.errors import TableError

# Scores are natural logarithms of likelihood. Windows-1251 starts ahead as by far the commonest.
HEAD_STARTS = {"windows-1251": 1.0, "koi8-u": 0.0, "cp866": 0.0}
CLEAR_LEAD = 3.0
WORST_SCORE_PER_CHARACTER = -5.5
KNOWN_WORD = 5.0
SYMBOL = -3.5
FOREIGN = -15.0
MAX_FRAGMENTS = 2000

LETTERS_BY_PERCENT = {
    10.0: "о",
    8.0: "аеи",
    6.0: "нтс",
    4.5: "рвл",
    3.0: "кмдпуі",
    1.8: "яыьгзб",
    1.1: "чйхж",
    0.6: "шюц",
    0.3: "щэфєї",
    0.1: "ъёґ",
}
SCORES = dict.fromkeys("\u00a0№°±²µ‰·«»„“”‘’–—…", SYMBOL) | {
    letter: math.log(percent / 100)
    for percent, letters in LETTERS_BY_PERCENT.items()
    for letter in letters
}
LOWER, UPPER = "[а-яёєіїґ]", "[А-ЯЁЄІЇҐ]"
LETTER = f"(?:{LOWER}|{UPPER})"
LATIN = "[A-HJ-Za-hj-z]"  # a Latin i often stands in for the Ukrainian one
ODDITIES = {
    re.compile(f"{LOWER}{UPPER}|{UPPER}{{2}}{LOWER}"): -6.0,
    re.compile(f"{LATIN}(?={LETTER})|{LETTER}(?={LATIN})"): -6.0,
    re.compile(f"(?<!{LETTER})[ъыьЪЫЬ]"): -8.0,
    re.compile(f"(?<!{LETTER})[йЙ]"): -3.0,
    re.compile(f"(?<!{LETTER}){LOWER}{{1,3}}-?0"): -5.0,  # numbers take capital prefixes
    re.compile(f"0{LETTER}0"): -4.0,
    re.compile(f"{UPPER}{{4,}}"): -0.7,
}
WORD = re.compile(f"{LETTER}+")
FRAGMENT = re.compile(rb"[-0-9A-Za-z\x80-\xff]+")


def guess_code_page(content: bytes, expected_text: Iterable[str] = ()) -> str:
    """`expected_text` holds headings and values that the file is likely to contain."""
    known = {word for text in expected_text for word in WORD.findall(text.lower())}
    sample = b" ".join(_distinct_fragments(content))
    scores = {
        name: head_start + _score(sample.decode(name, "replace"), known)
        for name, head_start in HEAD_STARTS.items()
    }
    best, second, *_rest = sorted(scores, key=scores.__getitem__, reverse=True)
    if scores[best] < WORST_SCORE_PER_CHARACTER * sum(byte > 0x7F for byte in sample):
        message = _("The encoding is none of UTF-8, UTF-16, Windows-1251, KOI8 and CP866.")
        raise TableError(message, setting="encoding")
    if scores[best] - scores[second] < CLEAR_LEAD:
        example = next(found[0] for found in FRAGMENT.finditer(content) if not found[0].isascii())
        readings = (f"“{example[:30].decode(name, 'replace')}” ({name})" for name in (best, second))
        message = _("The encoding is unclear. The text may read: %(readings)s.")
        raise TableError(message % {"readings": ", ".join(readings)}, setting="encoding")
    return best


def _distinct_fragments(content: bytes) -> set[bytes]:
    """A prefix repeated on every row, whatever number follows it, is one piece of evidence."""
    fragments: set[bytes] = set()
    for found in FRAGMENT.finditer(content):
        if not found[0].isascii():
            fragments.add(re.sub(rb"[0-9]+", b"0", found[0][:100]))
            if len(fragments) == MAX_FRAGMENTS:
                break
    return fragments


def _score(text: str, known: set[str]) -> float:
    lowered = text.lower()
    characters = sum(SCORES.get(char, FOREIGN) for char in lowered if not char.isascii())
    oddities = sum(cost * len(pattern.findall(text)) for pattern, cost in ODDITIES.items())
    return characters + oddities + KNOWN_WORD * len(known.intersection(WORD.findall(lowered)))
