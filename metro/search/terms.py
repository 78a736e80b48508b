"""What was typed, as the terms that a hit must all have."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from inspections.rules.names import fold, match_key
from inspections.words.splitting import as_key, words_in
from inspections.words.stems import stem
from inspections.words.word_forms import forms_of

MOST_TERMS, MOST_WORDS, SHORTEST_START = 8, 6, 3
NUMBER_SIGN = re.compile(r"(?<!\S)(?:no|n)\.? ?(?=[0-9])")
# They say what the next term is, or only join it to the last.
INTRODUCING = {
    stem(word)
    for word in """
        номер тип серия серія серийный серійний заводской заводський зав станция станція ст
        в во у на не ни по с со з із и і та к от від из для при
        number no type series serial station a the of on in at and not""".split()  # noqa: SIM905
}


@dataclass(frozen=True)
class Term:
    key: str  # as `match_key` gives it, such as «ползуны» or «1011-1»

    @cached_property
    def words(self) -> list[str]:
        return words_in(self.key)[:MOST_WORDS]

    @cached_property
    def spellings(self) -> list[frozenset[str]]:
        """For each of its words, the forms that count as that word."""
        # A word's key has lost its «й», which the rules for forms need.
        whole = {as_key(word): word for word in re.findall(r"[^\W\d_]+", self.key)}
        return [_keys_of_forms(whole.get(word, word)) for word in self.words]

    @property
    def has_digits(self) -> bool:
        return bool(re.search("[0-9]", self.key))

    @property
    def is_a_number(self) -> bool:
        return self.key.replace("-", "").isdigit()

    def among(self, words: Collection[str]) -> list[set[str]]:
        """For each of its words, those of a name that are a form of it or that begin with it."""
        return [
            {each for each in words if each in forms or (is_start and each.startswith(word))}
            for word, forms in zip(self.words, self.spellings, strict=True)
            for is_start in [len(word) >= SHORTEST_START and word.isalpha()]
        ]

    def is_in(self, words: Collection[str]) -> bool:
        return bool(self.words) and all(self.among(words))

    def fits(self, text: str) -> bool:
        return self.is_in(words_in(text))

    def is_one_of(self, words: str) -> bool:
        return stem(self.key) in map(stem, words.split())


def _keys_of_forms(word: str) -> frozenset[str]:
    return frozenset(as_key(" ".join(forms_of(word))).split())


def terms_of(text: str) -> list[Term]:
    if not fold(text):
        return []
    keys = NUMBER_SIGN.sub("", match_key(text)).split()
    keys = [key.strip(".,;:!?()") for key in keys if re.search(r"\w", key)] or keys
    kept = [key for key in keys[:-1] if stem(key) not in INTRODUCING] + keys[-1:]
    return [Term(key) for key in dict.fromkeys(kept)][:MOST_TERMS]


def without(terms: Sequence[Term], nouns: str) -> tuple[Term, ...]:
    """Less the name of a sort of record, as in «наряд 12», unless that is all."""
    return tuple(term for term in terms if not term.is_one_of(nouns)) or tuple(terms)


def number_in(terms: Sequence[Term]) -> int | None:
    """If there is nothing else."""
    is_number = len(terms) == 1 and re.fullmatch("[0-9]{1,12}", terms[0].key)
    return int(terms[0].key) if is_number else None
