"""A text as a list of words, by rules plain enough for a database to follow them too.

The indexes of words are built on these tables. After a change, run `makemigrations`.
"""

import re
from string import ascii_lowercase

from inspections.rules.names import fold

_ALPHABET = f"{ascii_lowercase}абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєії"
# «й» counts as «и», since some keyboards write it as «и» and a mark.
LETTERS = {each: fold(each).replace("й", "и") for each in _ALPHABET + _ALPHABET.upper()}
IGNORED = "'’‘ʼ`\N{SOFT HYPHEN}\u0301\u0306\u0308"  # apostrophes, and marks over a letter
_KEYS = str.maketrans("".join(LETTERS), "".join(LETTERS.values()), IGNORED)
_KEY_LETTERS = "".join(sorted(set(LETTERS.values())))
# A longer word is cut up, since PostgreSQL would refuse a row with a key that is too long.
WORD = f"0*([0-9]{{1,30}})|([{_KEY_LETTERS}]{{1,30}})"
_WORD = re.compile(WORD)
WORD_AS_WRITTEN = re.compile(f"[0-9]+|[{''.join(LETTERS)}][{''.join(LETTERS)}{IGNORED}]*")


def as_key(text: str) -> str:
    return text.translate(_KEYS)


def words_in(text: str) -> list[str]:
    """Folded, and numbers without their leading zeros. «ТО-01» is two words."""
    return [number or word for number, word in _WORD.findall(as_key(text))]


def spellings_of(letter: str) -> str:
    """Every character that reads as this one, in either case."""
    key = as_key(letter)
    return "".join(each for each, its_key in LETTERS.items() if its_key == key) or letter
