"""Names compared as people read them."""

import re
import unicodedata

# Cyrillic letters and the Latin ones that look the same, in either case.
LOOK_ALIKES = str.maketrans("авекмнорстухёії", "abekmhopctyxeii")
PUNCTUATION = str.maketrans("‐‑–—−’‘ʼ`", "-----''''")
QUOTES = str.maketrans('"«»„“”‟‹›', " " * 9, "'‚")
NUMBER_SIGN = re.compile(r"[№#]")
THOUSANDS = re.compile(r"[0-9]{1,3}( [0-9]{3})+")  # as an accounting system prints car 1011
LEADING_ZEROS = re.compile(r"(?<![0-9])(?<![0-9][.,])0+(?=[0-9])")


def fold(name: str) -> str:
    """A key that is equal for ТО-1 and TO-1, Сокол and сокол, ё and е."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(LOOK_ALIKES)
    return " ".join(plain.translate(PUNCTUATION).split())


def match_key(name: str) -> str:
    """Equal for all spellings of one person, unit or asset: also 0252 and № 252, «Юг» and Юг."""
    plain = " ".join(fold(NUMBER_SIGN.sub(" ", name)).translate(QUOTES).split())
    plain = plain.replace(" ", "") if THOUSANDS.fullmatch(plain) else re.sub(" ?- ?", "-", plain)
    return LEADING_ZEROS.sub("", plain) or fold(name)


def in_number_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts 9 before 10, and 2-9 before 2-10."""
    parts = re.findall(r"[0-9]+|[^0-9]+", fold(name))
    return [(len(n := p.lstrip("0")), n) if p[0] in "0123456789" else (99, p) for p in parts]
