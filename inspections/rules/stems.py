"""One stem for the forms of a word, in Russian, Ukrainian and English.

Snowball has no Ukrainian, and a heading or a remark does not say which language it is in.
"""

import re
from functools import lru_cache

from inspections.rules.names import fold

SHORTEST = 3
_ENDINGS = """
    а я о е ы и у ю ь й і ї є ом ем ам ям ах ях ов ев ів їв ым им ых их іх ами ями ыми ими
    ого его ому ему ові еві s es ed ing"""
ENDINGS = sorted({fold(ending) for ending in _ENDINGS.split()}, key=len, reverse=True)
# The vowel that «гребень» has and «гребня» lacks.
FLEETING = re.compile(f"(?<=...)[{fold('еоі')}](?=[{fold('нкцл')}]$)")


@lru_cache(maxsize=8192)
def stem(word: str) -> str:
    """Equal for «ползун» and «ползуна». It is a key, and need not be a real stem."""
    rest = fold(word)
    while ending := next(
        (each for each in ENDINGS if rest.endswith(each) and len(rest) - len(each) >= SHORTEST), ""
    ):
        rest = rest.removesuffix(ending)
    return FLEETING.sub("", rest)
