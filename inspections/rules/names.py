"""Names compared as people read them."""

import unicodedata

# Cyrillic letters and the Latin ones that look the same, in either case.
LOOK_ALIKES = str.maketrans("авекмнорстухёії", "abekmhopctyxeii")
PUNCTUATION = str.maketrans("‐‑–—−’‘ʼ`", "-----''''")


def fold(name: str) -> str:
    """A key that is equal for ТО-1 and TO-1, Сокол and сокол, ё and е."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(LOOK_ALIKES)
    return " ".join(plain.translate(PUNCTUATION).split())
