"""Work out what each column of a table holds."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Field, Text
from inspections.rules.values import FAULTS
from inspections.tables.errors import TableError

# Headings are known in all three languages at once, so these cannot come from a catalogue.
RECORD_FIELDS = {
    "asset": Field(label=Text(en="Asset", ru="Объект", uk="Об’єкт"), type="text"),
    "date": Field(label=Text(en="Date", ru="Дата", uk="Дата"), type="date"),
    "mileage_km": Field(label=Text(en="Mileage", ru="Пробег", uk="Пробіг"), unit="km"),
    "side": Field(label=Text(en="Side", ru="Сторона", uk="Сторона"), type="text"),
}
FAULTS_FIELD = Field(label=Text(en="Faults", ru="Неисправности", uk="Несправності"), type="text")
SIDE_WORDS = {
    "left": "l lh left л лев лево левая левое левый слева лів ліво ліва ліве лівий зліва ліворуч",
    "right": "r rh right п пр прав право правая правое правый справа права праве правий праворуч",
}
SIDE_OF_WORD = {word: side for side, words in SIDE_WORDS.items() for word in words.split()}


@dataclass(frozen=True)
class Target:
    """What a column can hold. `{side}` in the key is filled in from the row's side."""

    part: Literal["record", "readings", "passport"]
    key: str
    field: Field
    side: str = ""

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
    """The headings that a table for one procedure may have."""

    def __init__(
        self, rulebook: Rulebook, procedure: Procedure, mapping: Mapping[str, str]
    ) -> None:
        self._rulebook, self._procedure = rulebook, procedure
        self._by_key: dict[str, Target] = {}
        for key, target in self._targets():
            self._by_key.setdefault(key, target)
        self._by_words: dict[str, list[Target]] = {}
        for key, target in self._by_key.items():
            self._by_words[_words(key)] = [target]
        for words, targets in self._labelled().items():
            self._by_words.setdefault(words, targets)
        self._mapping = dict(mapping)
        self._mapped = {fold(heading): self._mapped_to(key) for heading, key in mapping.items()}

    def knows(self, heading: str) -> bool:
        return fold(heading) in self._mapped or _words(heading) in self._by_words

    def units(self, field: Field) -> tuple[str, ...]:
        unit = self._rulebook.contents.units.get(field.unit or "")
        return unit.spellings if unit else ()

    def vocabulary(self) -> Iterator[str]:
        """Text that such a table is likely to hold."""
        yield from (*self._mapping, *SIDE_OF_WORD)
        for target in self._by_key.values():
            yield from self.units(target.field)
            for label in (target.field.label, *target.field.choices.values()):
                yield from label.spellings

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
        _check_enough(columns, headings)
        return list(columns.values())

    def _target_of(self, heading: str) -> Target | None:
        if fold(heading) in self._mapped:
            return self._mapped[fold(heading)]
        # A column that --map has named outranks one that merely bears the name.
        named = self._by_words.get(_words(heading), [])
        targets = [target for target in named if target not in self._mapped.values()]
        if len(targets) > 1:
            message = _("The heading “%(name)s” fits several keys: %(keys)s.")
            details = {"name": heading, "keys": ", ".join(target.key for target in targets)}
            raise TableError(message % details, setting="columns")
        return targets[0] if targets else None

    def _targets(self) -> Iterator[tuple[str, Target]]:
        """Readings come first: a key that is also a passport value means the reading."""
        procedure = self._procedure
        for key, reading in procedure.readings.items():
            yield key, Target("readings", key, reading.field, reading.side)
        sided = {key: field for key, field in procedure.spec.readings.items() if "{side}" in key}
        for key, field in sided.items():
            yield re.sub(r"_\{side\}|\{side\}_?", "", key), Target("readings", key, field)
        if procedure.spec.faults:
            yield FAULTS, Target("readings", FAULTS, FAULTS_FIELD)
        for key, field in RECORD_FIELDS.items():
            if key != "side" or sided:
                yield key, Target("record", key, field)
        # Only those that a limit depends on: a "location" column may well mean something else.
        for key in procedure.facts:
            target = Target("passport", key, self._rulebook.facts[key])
            yield from ((key, target), (target.path, target))

    def _labelled(self) -> dict[str, list[Target]]:
        labelled: dict[str, list[Target]] = {}
        for target in self._by_key.values():
            # A passport label stands for its key, and so too means the reading if there is one.
            meant = self._by_key[target.key] if target.part == "passport" else target
            for words in map(_words, self._labels(target)):
                if meant not in labelled.setdefault(words, []):
                    labelled[words].append(meant)
        return labelled

    def _labels(self, target: Target) -> Iterator[str]:
        sides = SIDE_WORDS[target.side].split() if target.side else [""]
        for label in target.field.label.spellings:
            for side in sides:
                for unit in ("", *self.units(target.field)):
                    yield from (f"{label} {side} {unit}", f"{label} {unit} {side}")

    def _mapped_to(self, key: str) -> Target | None:
        if not key:
            return None
        if target := self._by_key.get(key):
            return target
        if field := self._rulebook.facts.get(fact := key.removeprefix("passport.")):
            return Target("passport", fact, field)
        message = _("--map: “%(value)s” is not one of: %(choices)s.")
        raise TableError(message % {"value": key, "choices": ", ".join(self._by_key)})


def quoted(headings: list[str]) -> str:
    return ", ".join(f"“{heading}”" for heading in headings if heading)


def _words(heading: str) -> str:
    """Equal for "Tread wear, left (mm)" and "tread_wear_left_mm"."""
    return " ".join(re.findall(r"[^\W_]+|[%‰]", fold(heading)))


def _check_enough(columns: Mapping[str, Column], headings: list[str]) -> None:
    if not any(column.target.part == "readings" for column in columns.values()):
        message = _("No column holds a reading of this procedure. The table has: %(names)s.")
        raise TableError(message % {"names": quoted(headings)}, setting="columns")
    sideless = [column.heading for column in columns.values() if column.target.needs_side]
    if sideless and "record.side" not in columns:
        message = _("These columns name no side, and there is no “side” column: %(names)s.")
        raise TableError(message % {"names": quoted(sideless)}, setting="columns")
