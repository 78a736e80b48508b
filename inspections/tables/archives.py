"""Look into an xlsx or ods file for what calamine does not report.

It gives a failed formula as an empty cell, which would pass for a reading not taken. It knows no
merged cells in ods, and it ends the process if a sheet's rectangle does not fit in memory.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import BadZipFile, ZipFile

from inspections.tables.limits import check_sheet_extent, check_unpacked_size

# What a cell shows in place of a value, by row and column counted from 1.
Failures = dict[tuple[int, int], str]


@dataclass
class Extras:
    failures: Failures = field(default_factory=dict)
    # The top row, column and bottom row of each cell merged down, from 1. Only for ods.
    merges: list[tuple[int, int, int]] = field(default_factory=list)


REFERENCE = re.compile(r"([A-Za-z]+)([0-9]+)")
ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def survey(archive: ZipFile) -> dict[str, Extras]:
    """Check the limits, and find each sheet's formulas that have no value."""
    check_unpacked_size(sum(member.file_size for member in archive.infolist()))
    # A member that is larger than it claims fails its checksum.
    if damaged := archive.testzip():
        raise BadZipFile(damaged)
    if "content.xml" in archive.namelist():
        return dict(_ods_extras(archive.open("content.xml")))
    return {
        name: Extras(_xlsx_failures(archive.open(path))) for name, path in _xlsx_sheets(archive)
    }


def _xlsx_sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    paths = {path.lower().replace("\\", "/"): path for path in archive.namelist()}
    links = fromstring(archive.read(paths["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    for sheet in fromstring(archive.read(paths["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        links_to = (value for name, value in sheet.items() if name.endswith("}id"))
        target = targets[next(links_to, "")].lstrip("/").removeprefix("xl/")
        if path := paths.get(f"xl/{target}"):
            yield sheet.get("name", ""), path


def _xlsx_failures(stream: IO[bytes]) -> Failures:
    failures: Failures = {}
    row = height = width = 0
    for _event, element in iterparse(stream):
        if element.tag.rpartition("}")[2] != "row":
            continue
        namespace = element.tag.removesuffix("row")
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            column += 1
            if reference := REFERENCE.fullmatch(cell.get("r", "")):
                row, column = int(reference[2]), _column_number(reference[1])
            if not len(cell):
                continue
            height, width = max(height, row), max(width, column)
            value, formula = cell.findtext(f"{namespace}v"), cell.findtext(f"{namespace}f")
            if cell.get("t") == "e":
                failures[row, column] = value or "#N/A"
            elif formula is not None and not value and cell.get("t", "n") == "n":
                failures[row, column] = f"={formula}"
        check_sheet_extent(rows=height, columns=width)
        element.clear()
    return failures


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _ods_extras(stream: IO[bytes]) -> Iterator[tuple[str, Extras]]:
    extras, height, width = Extras(), 0, 0
    for _event, element in iterparse(stream):
        if element.tag == f"{ODS_TABLE}table":
            yield element.get(f"{ODS_TABLE}name", ""), extras
            extras, height, width = Extras(), 0, 0
        elif element.tag == f"{ODS_TABLE}table-row":
            rows = range(height + 1, height + 1 + _repeats(element, "rows"))
            height, last = height + len(rows), 0
            for cell in element:
                columns = range(last + 1, last + 1 + _repeats(cell, "columns"))
                last += len(columns)
                if len(cell) or any(name.endswith("}value-type") for name in cell.attrib):
                    width = max(width, last)
                    check_sheet_extent(rows=height, columns=width)
                    if (spanned := int(cell.get(f"{ODS_TABLE}number-rows-spanned", 1))) > 1:
                        extras.merges += ((rows[0], at, rows[0] + spanned - 1) for at in columns)
                if cell.get(ODS_TYPE) == "error":
                    shown = "".join(cell.itertext()) or "#N/A"
                    extras.failures |= {(row, column): shown for row in rows for column in columns}
            element.clear()


def _repeats(element: Element, of: str) -> int:
    return max(1, int(element.get(f"{ODS_TABLE}number-{of}-repeated", 1)))
