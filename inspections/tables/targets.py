"""What a column can hold."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import TYPE, Rulebook
from inspections.rules.schema import Field, Text
from inspections.rules.values import FAULTS
from inspections.tables.vocabulary import BARE_NUMBER, HEADINGS, KINDS

# A "code" is a number or login, which a spreadsheet may spoil. An "event" is a date in the past,
# and so is "since", for which a year alone will do.
Nature = Literal["", "code", "hours", "event", "since"]

# Headings are known in all three languages at once, so these cannot come from a catalogue.
ASSET = Field(label=Text(en="Asset", ru="Объект", uk="Об’єкт"), type="text")
DATE = Field(label=Text(en="Date", ru="Дата", uk="Дата"), type="date")
MILEAGE = Field(label=Text(en="Mileage", ru="Пробег", uk="Пробіг"), unit="km")
SIDE = Field(label=Text(en="Side", ru="Сторона", uk="Сторона"), type="text")
FAULTS_FIELD = Field(label=Text(en="Faults", ru="Неисправности", uk="Несправності"), type="text")
AXLE = Field(label=Text(en="Axle", ru="Ось", uk="Вісь"), type="text")
POSITION = Field(label=Text(en="Position", ru="Позиция", uk="Позиція"), type="text")
WHEELSET, BUILT_ON = "wheelset", "built_on"


@dataclass(frozen=True)
class Target:
    """`{side}` in the key is filled in from the row's side."""

    part: Literal["record", "readings", "passport"]
    key: str
    field: Field
    side: str = ""
    aliases: tuple[str, ...] = ()
    faults: Mapping[str, Text] | None = None  # the codes that it may list
    nature: Nature = ""
    in_titles: bool = False  # it may stand once above the rows, in place of a column

    @property
    def needs_side(self) -> bool:
        return "{side}" in self.key

    @property
    def path(self) -> str:
        return f"{self.part}.{self.key}"

    @property
    def is_number(self) -> bool:
        return self.field.type in ("number", "count")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    target: Target


def kind_names(rulebook: Rulebook, kinds: Iterable[str]) -> tuple[str, ...]:
    return tuple(
        name
        for key in kinds
        for name in (*rulebook.kinds[key].label.spellings, *KINDS.get(key, ()))
    )


def number_headings(rulebook: Rulebook, kinds: Iterable[str]) -> tuple[str, ...]:
    """What may head the numbers of such assets."""
    own = kind_names(rulebook, kinds)
    numbers = (*HEADINGS["number"], *HEADINGS["second_number"])
    return (*BARE_NUMBER, *numbers, *own, *(f"{each} {name}" for each in numbers for name in own))


def _short_names(key: str, field: Field) -> tuple[str, ...]:
    bare = re.sub(r"_(\{side\}|left|right)", "", key).removesuffix(f"_{field.unit}")
    return HEADINGS.get(bare, ())


def passport_target(key: str, field: Field) -> Target:
    nature: Nature = "since" if key == BUILT_ON else "code" if key == TYPE else ""
    return Target("passport", key, field, aliases=_short_names(key, field), nature=nature)


def reading_targets(procedure: Procedure) -> Iterator[tuple[str, Target]]:
    for key, reading in procedure.readings.items():
        short = _short_names(key, reading.field) if reading.field.unit else ()
        yield key, Target("readings", key, reading.field, reading.side, short)
    for key, field in procedure.spec.readings.items():
        if "{side}" in key:
            target = Target("readings", key, field, aliases=_short_names(key, field))
            yield re.sub(r"_\{side\}|\{side\}_?", "", key), target
    if faults := {code: fault.label for code, fault in procedure.spec.faults.items()}:
        yield FAULTS, Target("readings", FAULTS, FAULTS_FIELD, "", HEADINGS[FAULTS], faults)


def record_targets(rulebook: Rulebook, procedure: Procedure) -> Iterator[tuple[str, Target]]:
    """Which asset a row of readings is about, and when they were taken."""
    kinds = procedure.spec.kinds
    names = number_headings(rulebook, kinds)
    yield "asset", Target("record", "asset", ASSET, "", names, nature="code", in_titles=True)
    if wholes := wholes_of(rulebook, kinds):
        whole = Field(label=rulebook.kinds[wholes[0]].label, type="text")
        names = kind_names(rulebook, wholes)
        yield "parent", Target("record", "parent", whole, "", names, nature="code", in_titles=True)
        place = AXLE if WHEELSET in kinds else POSITION
        names = HEADINGS["position"] + HEADINGS["axle"] * (place is AXLE)
        yield "position", Target("record", "position", place, aliases=names)
    yield (
        "date",
        Target("record", "date", DATE, "", HEADINGS["date"], nature="event", in_titles=True),
    )
    yield "mileage_km", Target("record", "mileage_km", MILEAGE)
    if any("{side}" in key for key in procedure.spec.readings):
        yield "side", Target("record", "side", SIDE)


def wholes_of(rulebook: Rulebook, kinds: Iterable[str]) -> list[str]:
    """The kinds of asset that these are the main parts of."""
    return [key for key, kind in rulebook.kinds.items() if set(kind.parts) & set(kinds)]
