"""A sheet's filled cells, compressed, so that its rows can be read again and again."""

import pickle
import zlib
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

from inspections.sheets.source import Merge, SparseRow, Value


@dataclass
class PackedSheet:
    name: str
    width: int = 0
    blocks: list[bytes] = field(default_factory=list)
    merge_numbers: "array[int]" = field(default_factory=lambda: array("I"))  # three to a merge
    strays: list[str] = field(default_factory=list)  # the names of cells beyond its width

    def add(self, rows: list[SparseRow]) -> int:
        """Return the bytes that they take."""
        self.blocks.append(zlib.compress(pickle.dumps(rows), level=1))
        return len(self.blocks[-1])

    def filled_rows(self) -> Iterator[SparseRow]:
        for block in self.blocks:
            yield from pickle.loads(zlib.decompress(block))

    def rows(self) -> Iterator[SparseRow]:
        """A cell merged down, such as a wheelset's number beside its two wheels, is in each row."""
        numbers = iter(self.merge_numbers)
        merges: Iterator[Merge] = zip(numbers, numbers, numbers, strict=True)
        coming, last = next(merges, None), 0
        merged: dict[int, tuple[int, Value]] = {}  # by column: its bottom row, its value
        for number, values in self.filled_rows():
            while merged and (last := last + 1) < number:
                merged = {column: own for column, own in merged.items() if own[0] >= last}
                if merged:
                    yield last, {column: value for column, (_bottom, value) in merged.items()}
            while coming and coming[0] <= number:
                top, column, bottom = coming
                # Even a blank one hides what the cells under it still hold.
                merged[column] = bottom, values.get(column, "") if top == number else ""
                coming = next(merges, None)
            merged = {column: own for column, own in merged.items() if own[0] >= number}
            yield number, values | {column: value for column, (_bottom, value) in merged.items()}
            last = number
