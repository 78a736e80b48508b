"""Work out what each column of a table holds."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Literal

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import ABSENT
from inspections.rules.procedures import SIDES, Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Field, Text
from inspections.rules.values import BOOLEANS, FAULTS
from inspections.tables.errors import TableError

# Headings are known in all three languages at once, so these cannot come from a catalogue.
RECORD_FIELDS = {
    "asset": Field(label=Text(en="Asset", ru="Объект", uk="Об’єкт"), type="text"),
    "date": Field(label=Text(en="Date", ru="Дата", uk="Дата"), type="date"),
    "mileage_km": Field(label=Text(en="Mileage", ru="Пробег", uk="Пробіг"), unit="km"),
    "side": Field(label=Text(en="Side", ru="Сторона", uk="Сторона"), type="text"),
}
FAULTS_FIELD = Field(label=Text(en="Faults", ru="Неисправности", uk="Несправності"), type="text")
ZONE = re.compile(r"\((UTC|[A-Z]\w+/[\w/+-]+)\)$")  # as an export names it
SIDE_WORDS = {
    "left": "l lh left л лев лево левая левое левый слева лів ліво ліва ліве лівий зліва ліворуч",
    "right": "r rh right п пр прав право правая правое правый справа права праве правий праворуч",
}
# An empty cell or a dash says nothing, so "inspected, none found" needs a word.
NO_FAULTS = frozenset({"none", "no", "нет", "немає", "нема", "ні", "[]"})
SIDE_OF_WORD = {word: side for side, words in SIDE_WORDS.items() for word in words.split()}


@dataclass(frozen=True)
class Target:
    """What a column can hold. `{side}` in the key is filled in from the row's side."""

    part: Literal["record", "readings", "passport"]
    key: str
    field: Field
    side: str = ""
    aliases: tuple[str, ...] = ()
    faults: Mapping[str, Text] | None = None  # the codes that it may list

    @property
    def needs_side(self) -> bool:
        return "{side}" in self.key

    @property
    def path(self) -> str:
        return f"{self.part}.{self.key}"


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    target: Target


class Headings:
    """The headings that a table may have. Of two targets under one key, the first is meant."""

    def __init__(
        self,
        rulebook: Rulebook,
        targets: Iterable[tuple[str, Target]],
        mapping: Mapping[str, str] | None = None,
    ) -> None:
        self._rulebook = rulebook
        self.by_key: dict[str, Target] = {}
        for key, target in targets:
            self.by_key.setdefault(key, target)
        self._by_words = {_words(key): [target] for key, target in self.by_key.items()}
        for words, labelled in self._labelled().items():
            self._by_words.setdefault(words, labelled)
        self._mapping = dict(mapping or {})
        self._mapped = {
            fold(heading): self._mapped_to(key) for heading, key in self._mapping.items()
        }

    def knows(self, heading: str) -> bool:
        return fold(heading) in self._mapped or _words(heading) in self._by_words

    def units(self, field: Field) -> tuple[str, ...]:
        unit = self._rulebook.contents.units.get(field.unit or "")
        return unit.spellings if unit else ()

    def vocabulary(self) -> Iterator[str]:
        """Text that such a table is likely to hold."""
        yield from (*self._mapping, *SIDE_OF_WORD, *ABSENT, *BOOLEANS, *NO_FAULTS)
        for target in self.by_key.values():
            yield from self.units(target.field)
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

    def named(self, heading: str) -> list[Target]:
        return self._by_words.get(_words(heading), [])

    def columns(self, headings: list[str]) -> list[Column]:
        present = set(map(fold, headings))
        if lost := [heading for heading in self._mapping if fold(heading) not in present]:
            message = _("--map: the table has no column “%(name)s”. It has: %(names)s.")
            raise TableError(message % {"name": lost[0], "names": quoted(headings)})
        columns: dict[str, Column] = {}
        for index, heading in enumerate(headings):
            if not (target := self._target_of(heading)):
                continue
            if twin := columns.get(target.path):
                message = _("Two columns hold the same thing: %(names)s. Rename or remove one.")
                raise TableError(message % {"names": quoted([twin.heading, heading])})
            columns[target.path] = Column(index, heading, target)
        return list(columns.values())

    def _target_of(self, heading: str) -> Target | None:
        if fold(heading) in self._mapped:
            return self._mapped[fold(heading)]
        # A column that --map has named outranks one that merely bears the name.
        targets = [target for target in self.named(heading) if target not in self._mapped.values()]
        if len(targets) > 1:
            message = _("The heading “%(name)s” fits several keys: %(keys)s.")
            details = {"name": heading, "keys": ", ".join(target.key for target in targets)}
            raise TableError(message % details, setting="columns")
        return targets[0] if targets else None

    def _labelled(self) -> dict[str, list[Target]]:
        labelled: dict[str, list[Target]] = {}
        for target in self.by_key.values():
            # A passport label stands for its key, and so too means the reading if there is one.
            meant = self.by_key[target.key] if target.part == "passport" else target
            for words in self._labels(target):
                if meant not in labelled.setdefault(words, []):
                    labelled[words].append(meant)
        return labelled

    def _labels(self, target: Target) -> Iterator[str]:
        """Each way to head its column, as `_words` gives it."""
        sides = list(map(_plain_words, SIDE_WORDS[target.side].split())) if target.side else [""]
        units = list(map(_plain_words, ("", *self.units(target.field))))
        labels = map(_plain_words, (*target.field.label.spellings, *target.aliases))
        for label, side, unit in product(labels, sides, units):
            for order in ((label, side, unit), (label, unit, side), (side, label, unit)):
                yield " ".join(filter(None, order))

    def _mapped_to(self, key: str) -> Target | None:
        if not key:
            return None
        if target := self.by_key.get(key):
            return target
        if field := self._rulebook.facts.get(fact := key.removeprefix("passport.")):
            return Target("passport", fact, field)
        message = _("--map: “%(value)s” is not one of: %(choices)s.")
        raise TableError(message % {"value": key, "choices": ", ".join(self.by_key)})


def reading_targets(procedure: Procedure) -> Iterator[tuple[str, Target]]:
    for key, reading in procedure.readings.items():
        yield key, Target("readings", key, reading.field, reading.side)
    sided = {key: field for key, field in procedure.spec.readings.items() if "{side}" in key}
    for key, field in sided.items():
        yield re.sub(r"_\{side\}|\{side\}_?", "", key), Target("readings", key, field)
    if faults := {code: fault.label for code, fault in procedure.spec.faults.items()}:
        yield FAULTS, Target("readings", FAULTS, FAULTS_FIELD, faults=faults)
    for key, field in RECORD_FIELDS.items():
        if key != "side" or sided:
            yield key, Target("record", key, field)


def quoted(headings: list[str]) -> str:
    return ", ".join(f"“{heading}”" for heading in headings if heading)


def _words(heading: str) -> str:
    """Equal for "Tread wear, left (mm)" and "tread_wear_left_mm"."""
    return _plain_words(ZONE.sub("", heading))


def _plain_words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|[%‰]", fold(text)))


def require_readings(columns: list[Column], headings: list[str]) -> None:
    if not any(column.target.part == "readings" for column in columns):
        message = _("No column holds a reading of this procedure. The table has: %(names)s.")
        raise TableError(message % {"names": quoted(headings)}, setting="columns")
    sideless = [column.heading for column in columns if column.target.needs_side]
    if sideless and not any(column.target.path == "record.side" for column in columns):
        message = _("These columns name no side, and there is no “side” column: %(names)s.")
        raise TableError(message % {"names": quoted(sideless)}, setting="columns")
