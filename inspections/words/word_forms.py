"""The spellings that share a word's stem, to look up in an index of words as they were written."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from inspections.rules.names import fold
from inspections.words.stems import (
    FAMILIES,
    SHORTEST,
    VOWELS,
    endings_for,
    stem,
    without_ending,
)

O, E, I, K = map(fold, "оеік")  # noqa: E741 (they are those letters)


@lru_cache(maxsize=64)
def forms_of(word: str) -> frozenset[str]:
    """Folded. Most of them are no real words, and so find nothing."""
    word = fold(word)
    if word in FAMILIES:
        return frozenset(FAMILIES[word])
    if len(word) < SHORTEST or not word.isalpha():
        return frozenset([word])
    key, forms = stem(word), {word}
    # With its ending too, since that may be a part of the stem, as in «подъём».
    for base in {_trimmed(word), _trimmed(without_ending(word))}:
        for each in _before_an_ending(base):
            if stem(each) == key:
                forms |= {each, *(each + ending for ending in endings_for(each))}
        forms |= {each for each in _whole_words(base) if stem(each) == key}
    return frozenset(forms)


def common_start(forms: Collection[str]) -> str:
    first, last = min(forms), max(forms)
    return next((first[:n] for n, each in enumerate(first) if each != last[n]), first)


def _trimmed(word: str) -> str:
    return word[: max(SHORTEST, len(word.rstrip(f"{VOWELS}ьй")))]


def _before_an_ending(base: str) -> Iterator[str]:
    start, vowel, last = base[:-2], base[-2], base[-1]
    yield base
    if vowel in (O, E, I, last):
        yield start + last  # «замок», «замка»; “stopped”, “stop”
    if vowel == E and (start[-1] in VOWELS or start[-1] == "л"):
        yield start + ("ь" if start[-1] == "л" else "й") + last  # «пальца», «гайка»
    if vowel == I:
        yield from (start + O + last, start + E + last)  # «отвір», «отвору»
    if last == "ц":
        yield base[:-1] + K


def _whole_words(base: str) -> Iterator[str]:
    """The forms in which the stem itself changes."""
    last = K if base[-1] == "ц" and base[-2] not in (E, "ь") else base[-1]
    start = base[:-2] if base[-2] in (O, E, I, "ь", "й") else base[:-1]
    yield from (start + vowel + last + sign for vowel in (O, E, I) for sign in ("", "ь"))
    yield from (base + last + ending for ending in ("ed", "ing", "ю"))
    yield from (before + "ц" + I for before in (start, start + "й", base[:-1]))
