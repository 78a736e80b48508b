"""Read a workbook's sheets once, within the limits, and pack them."""

import heapq
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from zipfile import ZipFile

from inspections.rules.names import fold
from inspections.sheets.ods import ods_sheets
from inspections.sheets.source import Sheet, SparseRow, Unreadable, Value, cell_name
from inspections.sheets.xlsx import Xlsx
from inspections.tables import limits
from inspections.tables.grid import tidy
from inspections.tables.packed import PackedSheet

ZIP_MARK = b"PK\x03\x04"
BLOCK_CELLS = 10_000
STRAY_GAP = 50  # empty columns


class _OutOfOrder(Exception):
    """Some programs write a sheet's rows in any order, or one row in pieces."""


@dataclass
class _Totals:
    columns: int = 0
    cells: int = 0
    characters: int = 0
    packed_bytes: int = 0
    top_weight: int = 0
    heaviest: list[int] = field(default_factory=lambda: [0] * limits.SAMPLE_ROWS)  # a heap
    sample_weight: int = 0  # its sum

    def add_row(self, cells: int, characters: int, *, is_at_top: bool) -> None:
        weight = cells + characters // limits.CHARACTERS_TO_A_CELL
        self.characters += characters
        self.top_weight += weight if is_at_top else 0
        self.sample_weight += weight - heapq.heappushpop(self.heaviest, weight)
        if (
            self.characters > limits.MAX_WORKBOOK_CHARACTERS
            or self.top_weight > limits.MAX_TOP_WEIGHT
            or self.sample_weight > limits.MAX_SAMPLE_WEIGHT
        ):
            raise Unreadable("memory")


def pack_workbook(content: bytes, wanted: str | None) -> tuple[list[str], list[PackedSheet]]:
    """The names of all its sheets; and those that are named like `wanted`, or else the visible."""
    try:
        try:
            names, packed = _pack_sheets(_sheets(content), wanted)
        except _OutOfOrder:
            names, packed = _pack_sheets(map(_sorted, _sheets(content)), wanted)
    except (Unreadable, MemoryError, ImportError, KeyboardInterrupt):
        raise
    # Zip, XML and calamine each fail in many ways, and a Rust panic is not even an Exception.
    except BaseException:
        raise Unreadable("damaged") from None
    if not names:
        raise Unreadable("damaged")
    return names, packed


def _pack_sheets(
    sheets: Iterable[Sheet], wanted: str | None
) -> tuple[list[str], list[PackedSheet]]:
    names, packed, totals = [], [], _Totals()
    for sheet in sheets:
        names.append(sheet.name)
        if sheet.is_visible if wanted is None else fold(sheet.name) == fold(wanted):
            packed.append(_pack(sheet, totals))
    return names, packed


def _sorted(sheet: Sheet) -> Sheet:
    """Holds the whole sheet in memory, so it is only for one that needs it."""
    rows = defaultdict[int, dict[int, Value]](dict)
    for number, values in sheet.rows:
        rows[number] |= values
    return replace(sheet, rows=iter(sorted(rows.items())))


def _sheets(content: bytes) -> Iterator[Sheet]:
    if not content.startswith(ZIP_MARK):
        from inspections.sheets.xls import xls_sheets  # only this needs calamine

        return xls_sheets(content)
    archive = ZipFile(io.BytesIO(content))
    # A member that is larger than it claims fails its checksum.
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise Unreadable("unpacked")
    if "content.xml" in archive.namelist():
        return ods_sheets(archive.open("content.xml"))
    return Xlsx(archive).sheets()


def _pack(sheet: Sheet, totals: _Totals) -> PackedSheet:
    packed, counts = PackedSheet(sheet.name), Counter[int]()
    last_rows: dict[int, int] = {}  # by column
    height = 0
    for block in _blocks(_filled_rows(sheet, totals)):
        for number, values in block:
            counts.update(values.keys())
            last_rows |= dict.fromkeys(values, number)
        height += len(block)
        totals.packed_bytes += packed.add(block)
        if totals.packed_bytes > limits.MAX_PACKED_BYTES:
            raise Unreadable("memory")
        if counts.total() > limits.MAX_SHEET_CELLS:
            break
    if not counts:
        return packed
    width = packed.width = _width(counts)
    packed.strays = [cell_name(last_rows[at], at) for at in sorted(counts) if at > width]
    end = max(last_rows.values())
    merges = sorted((top, at, min(bottom, end)) for top, at, bottom in sheet.merges if top < bottom)
    packed.merge_numbers.extend(chain.from_iterable(each for each in merges if each[0] < end))
    height = min(end, height + sum(max(bottom - top, 0) for top, _at, bottom in merges))
    totals.columns, totals.cells = totals.columns + width, totals.cells + height * width
    corner = cell_name(last_rows.get(width, end), width)
    if width > limits.MAX_COLUMNS:
        raise Unreadable("columns", sheet.name, corner)
    if totals.columns > limits.MAX_WORKBOOK_COLUMNS:
        raise Unreadable("all columns")
    if totals.cells > limits.MAX_SHEET_CELLS or counts.total() > limits.MAX_SHEET_CELLS:
        raise Unreadable("cells", sheet.name, corner)
    return packed


def _filled_rows(sheet: Sheet, totals: _Totals) -> Iterator[SparseRow]:
    last = count = 0
    for number, values in sheet.rows:
        filled, characters = dict[int, Value](), 0
        for column, value in values.items():
            if isinstance(value, str):
                if len(value) > limits.MAX_CELL_CHARACTERS:
                    raise Unreadable("long cell", sheet.name, cell_name(number, column))
                if not (value := value and tidy(value)):
                    continue
                characters += len(value)
            filled[column] = value
        if not filled:
            continue
        if number <= last:
            raise _OutOfOrder
        if number > limits.MAX_ROWS:
            raise Unreadable("rows")
        count += 1
        totals.add_row(len(filled), characters, is_at_top=count <= limits.HEADER_WITHIN_ROWS)
        yield (last := number), filled


def _blocks(rows: Iterable[SparseRow]) -> Iterator[list[SparseRow]]:
    block, cells = [], 0
    for row in rows:
        block.append(row)
        if (cells := cells + len(row[1])) >= BLOCK_CELLS:
            yield block
            block, cells = [], 0
    if block:
        yield block


def _width(counts: Counter[int]) -> int:
    """Without the cells far to the right that are alone in their columns, so under no heading."""
    width = max((column for column, count in counts.items() if count > 1), default=min(counts))
    for column in sorted(counts):
        if width < column <= width + STRAY_GAP:
            width = column
    return width
