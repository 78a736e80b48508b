"""Work out from a heading what its column holds."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import product

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import ABSENT
from inspections.rules.procedures import SIDES
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Field
from inspections.rules.values import BOOLEANS
from inspections.tables.errors import TableError
from inspections.tables.phrases import ZONE, Phrase, heading_words, plain_words, word_set
from inspections.tables.targets import Column, Target, passport_target
from inspections.tables.vocabulary import (
    HOURS_UNITS,
    NO_FAULTS,
    OTHER_UNITS,
    SIDE_OF_WORD,
    SIDE_WORDS,
)

# By key: whether a value is known to be one, such as the number of an asset on record.
Recognisers = Mapping[str, Callable[[str], bool]]


class Headings:
    """The headings that a table may have. Of two targets under one key, the first is meant."""

    def __init__(
        self,
        rulebook: Rulebook,
        targets: Iterable[tuple[str, Target]],
        mapping: Mapping[str, str] | None = None,
        recognisers: Recognisers | None = None,
    ) -> None:
        self._rulebook, self.recognisers = rulebook, recognisers or {}
        self.by_key: dict[str, Target] = {}
        for key, target in targets:
            self.by_key.setdefault(key, target)
        self._mapping = dict(mapping or {})
        self._mapped = {
            fold(heading): self._mapped_to(key) for heading, key in self._mapping.items()
        }
        self.named: Callable[[str], list[Target]] = lru_cache(maxsize=4096)(self._named)

    def knows(self, heading: str) -> bool:
        return self.is_mapped(heading) or bool(self.named(heading))

    def is_mapped(self, heading: str) -> bool:
        return fold(heading) in self._mapped

    def meant_by(self, heading: str) -> Target | None:
        """What the person has mapped it to, or else the one thing that it names."""
        if self.is_mapped(heading):
            return self._mapped[fold(heading)]
        return named[0] if len(named := self.named(heading)) == 1 else None

    def key_of(self, target: Target) -> str:
        return next((key for key, own in self.by_key.items() if own is target), target.path)

    def units(self, field: Field) -> tuple[str, ...]:
        unit = self._rulebook.contents.units.get(field.unit or "")
        return unit.spellings if unit else ()

    def vocabulary(self) -> Iterator[str]:
        """Text that such a table is likely to hold."""
        yield from (*self._mapping, *SIDE_OF_WORD, *ABSENT, *BOOLEANS, *NO_FAULTS)
        for target in self.by_key.values():
            yield from self.units(target.field)
            yield from (alias for alias in target.aliases if len(alias) > 3)
            for label in (target.field.label, *target.field.choices.values()):
                yield from label.spellings

    def label(self, key: str) -> str:
        target = self.by_key[key]
        parts = (
            target.field.label,
            SIDES.get(target.side),
            self._rulebook.unit_label(target.field.unit),
        )
        return ", ".join(map(str, filter(None, parts)))

    def heading(self, key: str) -> str:
        """Its label, unless that would be read back as something else."""
        return self.label(key) if self.named(self.label(key)) == [self.by_key[key]] else key

    def is_in_full(self, heading: str) -> bool:
        """True for a key or a label, and false for a short or everyday name."""
        return heading_words(heading) in self._in_full

    def mapped_columns(self, headings: Sequence[str]) -> dict[int, Target | None]:
        """A column with no heading goes by its number, from 1."""
        headings = [heading or str(number) for number, heading in enumerate(headings, start=1)]
        present = set(map(fold, headings))
        if lost := [heading for heading in self._mapping if fold(heading) not in present]:
            message = _("--map: the table has no column “%(name)s”. It has: %(names)s.")
            raise TableError(message % {"name": lost[0], "names": quoted(headings)})
        return {i: self._mapped[fold(h)] for i, h in enumerate(headings) if self.is_mapped(h)}

    def phrase(self, text: str) -> Phrase:
        return Phrase.of(ZONE.sub("", text), self._unit_words)

    @cached_property
    def phrases(self) -> list[tuple[Phrase, Target]]:
        """Each label and alias, taken apart."""
        return [
            (Phrase.of(name, self._unit_words), self._meant(target))
            for target in self.by_key.values()
            for name in dict.fromkeys((*target.field.label.spellings, *target.aliases))
        ]

    def own_units(self, target: Target) -> frozenset[str]:
        return word_set(HOURS_UNITS if target.nature == "hours" else self.units(target.field))

    def _named(self, heading: str) -> list[Target]:
        words = heading_words(heading)
        if (
            found := self._in_full.get(words)
            or self._by_alias.get(words)
            or self._short_for(heading)
        ):
            return found
        # The same thing said twice, as in «Тип (серия)».
        halves = [half for half in re.split("[(/,]", heading, maxsplit=1) if half.strip(" )")]
        if len(halves) == 2 and (first := self.named(halves[0])) == self.named(halves[1]):
            return first
        return []

    def _short_for(self, heading: str) -> list[Target]:
        said, found = self.phrase(heading), list[Target]()
        for label, target in self._by_initials.get(said.initials, []):
            if (
                target not in found
                and said.sides == ((target.side,) if target.side else label.sides)
                and said.units <= label.units | self.own_units(target)
                and (label.says_number or not said.says_number or _may_be_numbered(target))
                and said.is_short_for(label)
            ):
                found.append(target)
        return found

    @cached_property
    def _unit_words(self) -> frozenset[str]:
        spelt = (name for unit in self._rulebook.contents.units.values() for name in unit.spellings)
        hours = HOURS_UNITS if any(t.nature == "hours" for t in self.by_key.values()) else ()
        return word_set((*spelt, *OTHER_UNITS, *hours))

    @cached_property
    def _by_initials(self) -> dict[tuple[str, ...], list[tuple[Phrase, Target]]]:
        found = defaultdict(list)
        for label, target in self.phrases:
            found[label.initials].append((label, target))
        return found

    @cached_property
    def _in_full(self) -> dict[str, list[Target]]:
        labelled = self._spelt({k: t.field.label.spellings for k, t in self.by_key.items()})
        return labelled | {plain_words(key): [target] for key, target in self.by_key.items()}

    @cached_property
    def _by_alias(self) -> dict[str, list[Target]]:
        return self._spelt({key: target.aliases for key, target in self.by_key.items()})

    def _meant(self, target: Target) -> Target:
        """A passport label stands for its key, and so too means the reading if there is one."""
        return self.by_key[target.key] if target.part == "passport" else target

    def _spelt(self, names: Mapping[str, Sequence[str]]) -> dict[str, list[Target]]:
        found: dict[str, list[Target]] = {}
        for key, target in self.by_key.items():
            for words in self._spellings(target, names[key]):
                if (meant := self._meant(target)) not in found.setdefault(words, []):
                    found[words].append(meant)
        return found

    def _spellings(self, target: Target, names: Sequence[str]) -> Iterator[str]:
        """Each way to head its column with one of these, as `plain_words` gives it."""
        sides = list(map(plain_words, SIDE_WORDS[target.side].split())) if target.side else [""]
        units = dict.fromkeys(map(plain_words, ("", *self.units(target.field))))
        for label, side, unit in product(dict.fromkeys(map(plain_words, names)), sides, units):
            for order in ((label, side, unit), (label, unit, side), (side, label, unit)):
                yield " ".join(filter(None, order))

    def _mapped_to(self, key: str) -> Target | None:
        if not key:
            return None
        if target := self.by_key.get(key):
            return target
        if field := self._rulebook.facts.get(fact := key.removeprefix("passport.")):
            return passport_target(fact, field)
        message = _("--map: “%(value)s” is not one of: %(choices)s.")
        raise TableError(message % {"value": key, "choices": ", ".join(self.by_key)})


def _may_be_numbered(target: Target) -> bool:
    return target.nature == "code" or target.key == "position"


def quoted(headings: Iterable[str]) -> str:
    return ", ".join(_("“%(name)s”") % {"name": heading} for heading in headings if heading)


def require_readings(columns: list[Column], headings: list[str]) -> None:
    if not any(column.target.part == "readings" for column in columns):
        message = _("No column holds a reading of this procedure. The table has: %(names)s.")
        raise TableError(message % {"names": quoted(headings)}, setting="columns")
    sideless = [column.heading for column in columns if column.target.needs_side]
    if sideless and not any(column.target.path == "record.side" for column in columns):
        message = _("These columns name no side, and there is no “side” column: %(names)s.")
        raise TableError(message % {"names": quoted(sideless)}, setting="columns")
