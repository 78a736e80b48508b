"""A heading taken apart, so that «Толщ. гребня лев., мм» meets “Толщина гребня”."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import permutations

from inspections.rules.names import fold
from inspections.tables import vocabulary
from inspections.words.stems import stem

ZONE = re.compile(r"\((UTC|[A-Z]\w+/[\w/+-]+)\)$")  # as an export names it
WORD = re.compile(r"[^\W_]+|[%‰⌀]")
# An area's unit stays whole, and «1Л» is two words.
PIECE = re.compile(r"(?:mm|cm|m)2|[0-9]+|[^0-9]+")
ENDS_LIKE_A_SIDE = re.compile(rf"\b([{fold('кпз')}]) п\b")  # «к/п» and «п/п» name no right wheel
LONGEST_SHUFFLED = 4


def plain_words(text: str) -> str:
    """Equal for "Tread wear, left (mm)" and "tread_wear_left_mm"."""
    words = " ".join(WORD.findall(fold(re.sub("[№#]", " № ", text))))
    return ENDS_LIKE_A_SIDE.sub(r"\1п", words)


def heading_words(heading: str) -> str:
    return plain_words(ZONE.sub("", heading))


def word_set(names: Iterable[str]) -> frozenset[str]:
    return frozenset(word for name in names for word in plain_words(name).split())


SIDES = {fold(word): side for word, side in vocabulary.SIDE_OF_WORD.items()}
SIDE_STEMS = {stem(word): side for word, side in vocabulary.SIDE_OF_WORD.items() if len(word) > 2}
FILLERS, NUMBER_WORDS = word_set(vocabulary.FILLERS), word_set(vocabulary.BARE_NUMBER)
BARE = frozenset(map(plain_words, vocabulary.BARE_NUMBER))


def side_of(word: str) -> str | None:
    return SIDES.get(word) or SIDE_STEMS.get(stem(word))


@dataclass(frozen=True)
class Phrase:
    words: tuple[str, ...]  # all but its sides, units, fillers and “№”
    sides: tuple[str, ...]
    units: frozenset[str]
    says_number: bool
    is_cut: bool  # it has a full stop, so even a short word may be an abbreviation

    @classmethod
    def of(cls, text: str, units: Collection[str]) -> "Phrase":
        pieces = [p for word in plain_words(text).split() for p in PIECE.findall(word)]
        pieces = [piece for piece in pieces if piece not in FILLERS]
        return cls(
            words=tuple(p for p in pieces if not (side_of(p) or p in units or p in NUMBER_WORDS)),
            sides=tuple(dict.fromkeys(filter(None, map(side_of, pieces)))),
            units=frozenset(piece for piece in pieces if piece in units),
            says_number=any(piece in NUMBER_WORDS for piece in pieces),
            is_cut="." in text,
        )

    @property
    def initials(self) -> tuple[str, ...]:
        """Equal for any two phrases of which one `is_short_for` the other."""
        return tuple(sorted(word[:2] for word in self.words))

    def is_short_for(self, label: "Phrase") -> bool:
        """True if it has each of the label's words, cut or with another ending, and no more."""
        if len(self.words) != len(label.words) or not self.words:
            return False
        if len(self.words) == 1 and len(self.words[0]) < (3 if self.is_cut else 4):
            return stem(self.words[0]) == stem(label.words[0])
        orders = permutations(self.words) if len(self.words) <= LONGEST_SHUFFLED else [self.words]
        return any(all(map(self._stands_for, order, label.words)) for order in orders)

    def shared_with(self, label: "Phrase") -> int:
        """How many of the label's words it has."""
        return sum(
            any(self._stands_for(word, whole) for word in self.words) for whole in label.words
        )

    def _stands_for(self, word: str, whole: str) -> bool:
        is_start = whole.startswith(word) and len(word) >= (2 if self.is_cut else 4)
        return (is_start and not word.isdigit()) or stem(word) == stem(whole)
