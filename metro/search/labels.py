"""Which of the rulebook's keys a term names, by their labels in any of the three languages."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import Generic, TypeVar

from inspections.rules.procedures import SIDES
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Text
from inspections.words.splitting import words_in
from metro.search.terms import Term
from rollingstock.remarks import topics

Key = TypeVar("Key", bound=Hashable)


class Labels(Generic[Key]):
    def __init__(self, labelled: Iterable[tuple[Key, Text | None]]) -> None:
        self.texts = defaultdict[Key, list[str]](list)
        self.by_word = defaultdict[str, set[Key]](set)
        for key, label in labelled:
            for text in label.spellings if label else ():
                self.texts[key].append(text)
                for word in words_in(text):
                    self.by_word[word].add(key)

    def named_by(self, *terms: Term) -> set[Key]:
        """Those that have every term."""
        found = [
            {key for word in words for key in self.by_word[word]}
            for term in terms
            for words in term.among(self.by_word) or [set()]
        ]
        return set.intersection(*found) if found else set()

    def is_spelt_out_by(self, *terms: Term) -> bool:
        """True if they are all the words of one label."""
        count = sum(len(term.words) for term in terms)
        texts = (words_in(text) for key in self.named_by(*terms) for text in self.texts[key])
        return any(len(own) == count and all(t.is_in(own) for t in terms) for own in texts)

    def of(self, key: Key) -> list[str]:
        return self.texts.get(key, [])


def _initials(label: Text) -> Text:
    """«КП» for «Колёсная пара»."""
    names = (words_in(name) for name in label.spellings)
    en, ru, uk = ("".join(w[0] for w in words) if len(words) > 1 else "-" for words in names)
    return Text(en=en, ru=ru, uk=uk)


class Vocabulary:
    def __init__(self, rulebook: Rulebook) -> None:
        procedures, actions = rulebook.procedures.items(), rulebook.actions.items()
        flaws = rulebook.contents.rail_flaws
        self.kinds = Labels(
            (key, label)
            for key, kind in rulebook.kinds.items()
            for label in (kind.label, kind.plural, _initials(kind.label))
        )
        self.procedures = Labels((key, each.label) for key, each in procedures)
        self.actions = Labels((key, each.label) for key, each in actions)
        self.procedure_acts = Labels((key, each.spec.act) for key, each in procedures)
        self.action_acts = Labels((key, each.act) for key, each in actions)
        self.topics = Labels(topics(rulebook).items())
        self.sides = Labels(SIDES.items())
        # Left and right share a label. A check of several readings has one for each.
        self.checks = Labels(
            {
                (each.family, check.key, "" if check.side in SIDES else check.side): check.label
                for _key, each in procedures
                for check in each.checks
            }.items()
        )
        self.flaw_kinds = Labels(flaws.kinds.items() if flaws else ())
        self.flaw_classes = Labels(
            (key, each.label) for key, each in (flaws.classes.items() if flaws else ())
        )


@lru_cache(maxsize=2)
def vocabulary_of(rulebook: Rulebook) -> Vocabulary:
    return Vocabulary(rulebook)
