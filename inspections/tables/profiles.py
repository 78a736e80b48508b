"""What a column's values look like."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from inspections.rules.names import fold
from inspections.rules.numbers import is_absent
from inspections.tables.dates import DateColumn
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, cell_text
from inspections.tables.phrases import FILLERS, plain_words, side_of, word_set
from inspections.tables.vocabulary import HEADINGS, KINDS

KEPT = 100  # distinct values
MOST_POSITIONS = 12
NUMBER = re.compile(r"[-+−]?[0-9]+([.,][0-9]+)?( ?/ ?[-0-9.,]+)?( ?[^\W\d]{1,3})?|- ?/ ?[0-9.,]+")
FRACTION = re.compile(r"[0-9][.,][0-9]*[1-9]")
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii")
POSITION = re.compile(
    r"(?:[^\W\d]{2,6}\.? ?)??(?:no ?)?([0-9]{1,2}|[ivx]+)(?:-?[^\W\d]{1,2})?(?: [^\W\d]+)?"
)
OF_A_WHEEL = FILLERS | word_set((*HEADINGS["axle"], *KINDS["wheelset"], "мм", "mm", "я"))
WHEEL = re.compile(r"([0-9])[-. ]*([^\W\d]+)\.?")


def position_in(cell: Cell) -> int | None:
    """As in 3, III, «3-я» or «ось 3»."""
    if (found := POSITION.fullmatch(fold(cell_text(cell)))) is None:
        return None
    number = (
        int(found[1]) if found[1].isdigit() else found[1] in ROMAN and ROMAN.index(found[1]) + 1
    )
    return number if 0 < number <= MOST_POSITIONS else None


def wheel_in(cell: Cell) -> tuple[str, str] | None:
    """The axle and the side of «3Л»."""
    found = WHEEL.fullmatch(cell_text(cell))
    return (found[1], found[2]) if found and side_of(fold(found[2])) else None


def wheel_or_side_in(heading: str) -> bool:
    """True for «Л», «3П» or «Ось 3 лев.», which name no reading."""
    words = re.findall(r"[^\W\d]+", plain_words(heading))
    return any(map(side_of, words)) and all(side_of(w) or w in OF_A_WHEEL for w in words)


def is_date(cell: Cell) -> bool:
    if isinstance(cell, date | Decimal | bool) or cell.isdigit():
        return isinstance(cell, date)
    try:
        DateColumn().read(cell)
    except TableError as error:
        return error.setting is not None
    return True


@dataclass
class Profile:
    values: dict[Cell, None] = field(default_factory=dict)  # the first few, each once
    count: int = 0
    _counted: int | None = 0  # the last value, for as long as each is one more or begins again

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Profile":
        profile = cls()
        for cell in cells:
            profile.add(cell)
        return profile

    def add(self, cell: Cell) -> None:
        if is_absent(cell):
            return
        if len(self.values) < KEPT:
            self.values[cell] = None
        if self._counted is not None and any(map(str.isdigit, cell_text(cell))):
            text = cell_text(cell).rstrip(".")
            number = int(text) if text.isascii() and text.isdigit() and len(text) < 7 else -1
            follows = number in (1, self._counted, self._counted + 1) and number > 0
            self._counted = number if follows else None
        self.count += 1

    def mostly(self, test: Callable[[Cell], object]) -> bool:
        return sum(bool(test(cell)) for cell in self.values) * 2 > len(self.values)

    def all(self, test: Callable[[Cell], object]) -> bool:
        return bool(self.values) and all(map(test, self.values))

    @property
    def is_counter(self) -> bool:
        return bool(self._counted)

    @property
    def has_numbers(self) -> bool:
        return any(
            NUMBER.fullmatch(cell_text(cell).split(";")[0].rstrip(".")) for cell in self.values
        )

    @property
    def has_digits(self) -> bool:
        return any(char.isdigit() for cell in self.values for char in cell_text(cell))

    @property
    def has_fractions(self) -> bool:
        return self.mostly(lambda cell: NUMBER.fullmatch(cell_text(cell))) and any(
            FRACTION.search(cell_text(cell)) for cell in self.values
        )

    @property
    def holds_dates(self) -> bool:
        return self.mostly(is_date)

    @property
    def holds_sides(self) -> bool:
        return self.all(lambda cell: side_of(fold(cell_text(cell)).rstrip(".")))

    def holds_positions(self, *, with_sides: bool = False) -> bool:
        return self.all(wheel_in if with_sides else position_in)

    @property
    def example(self) -> str:
        return "; ".join(cell_text(cell)[:20] for cell in list(self.values)[:3])
