"""xlsx, a row at a time.

calamine would load each sheet as a full rectangle, so that one far cell costs gigabytes. It also
gives a failed formula as an empty cell, which would pass for a reading not taken.
"""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import IO, Literal
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile

from inspections.sheets.source import Merge, Sheet, SparseRow, Value, elements, iso_moment

Shown = Literal["number", "date", "duration"]

REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]+)")
ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
# Quoted text, a character that is escaped or only pads, and a colour or a locale in brackets.
NOT_A_FORMAT_CODE = re.compile(r'"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]', re.IGNORECASE)
BUILT_IN: dict[str, Shown] = {
    str(number): "date" for number in (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59))
}
BUILT_IN["46"] = "duration"
DAY_MS = 86_400_000


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._paths = {path.lower().replace("\\", "/"): path for path in archive.namelist()}
        self._book = parse(self._open("workbook.xml")).getroot()
        settings = self._book.find("{*}workbookPr")
        self._is_from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self._strings: list[str] = []
        if "xl/sharedstrings.xml" in self._paths:
            found = elements(self._open("sharedstrings.xml"), "si")
            self._strings = [_text(item) for _name, item, _around in found]
        self._styles = _styles(self._open("styles.xml")) if "xl/styles.xml" in self._paths else {}

    def _open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._paths[f"xl/{path}"])

    def sheets(self) -> Iterator[Sheet]:
        links = {
            link.get("Id"): link for link in parse(self._open("_rels/workbook.xml.rels")).iter()
        }
        for sheet in self._book.iterfind("{*}sheets/{*}sheet"):
            link = links[next(value for name, value in sheet.items() if name.endswith("}id"))]
            if link.get("Type", "").endswith("/worksheet"):
                path = link.get("Target", "").lower().lstrip("/").removeprefix("xl/")
                merges: list[Merge] = []
                is_visible = sheet.get("state", "visible") == "visible"
                yield Sheet(sheet.get("name", ""), is_visible, self._rows(path, merges), merges)

    def _rows(self, path: str, merges: list[Merge]) -> Iterator[SparseRow]:
        number = 0
        for name, element, around in elements(self._open(path), "row", "mergeCell"):
            if name == "mergeCell":
                corners = REFERENCE.findall(element.get("ref", ""))
                merges.append((int(corners[0][1]), _column(corners[0][0]), int(corners[-1][1])))
            elif around[-1].tag.endswith("sheetData"):  # a button's anchor has a "row" too
                namespace = element.tag.removesuffix("row")
                number, column, values = int(element.get("r", number + 1)), 0, dict[int, Value]()
                for cell in element.findall(f"{namespace}c"):
                    column += 1
                    if reference := REFERENCE.fullmatch(cell.get("r", "")):
                        if values and int(reference[2]) != number:
                            yield number, values
                            values = {}
                        number, column = int(reference[2]), _column(reference[1])
                    if len(cell):
                        values[column] = self._value(cell, namespace)
                yield number, values

    def _value(self, cell: Element, namespace: str) -> Value:
        kind, saved = cell.get("t"), cell.findtext(f"{namespace}v")
        if kind == "e":
            return saved or "#N/A"
        if (inline := cell.find(f"{namespace}is")) is not None:
            return _text(inline)
        if not saved:
            formula = cell.findtext(f"{namespace}f")
            return f"={formula}" if formula is not None and kind in (None, "n") else ""
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "b":
            return saved not in ("0", "false")
        if kind == "d":
            return iso_moment(saved)
        if kind not in (None, "n"):
            return _unescaped(saved)
        if "_" in saved:  # which Python would skip
            return saved
        try:
            number = float(saved)
        except ValueError:
            return saved
        shown = self._styles.get(cell.get("s", "0"), "number")
        return number if shown == "number" else self._moment(number, shown)

    def _moment(self, days: float, shown: Shown) -> Value:
        try:
            span = timedelta(milliseconds=round(days * DAY_MS))
            if shown == "duration":
                return span
            # Excel counts a 29 February 1900, which never was.
            start = date(1899, 12, 31 if days < 60 else 30)
            moment = datetime.combine(date(1904, 1, 1) if self._is_from_1904 else start, time())
            moment += span
        except (OverflowError, ValueError):
            return days
        if days < 1:
            return moment.time()
        return moment.date() if days.is_integer() else moment


@cache
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _text(item: Element) -> str:
    """Plain, or in runs of several fonts. A guide to its pronunciation is left out."""
    namespace = item.tag[: item.tag.find("}") + 1]
    runs = (item, *item.findall(f"{namespace}r"))
    return _unescaped("".join(run.findtext(f"{namespace}t", "") for run in runs))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # joins pairs


def _styles(stream: IO[bytes]) -> dict[str, Shown]:
    """How a number is shown, by the index of its cell's style."""
    formats, styles = dict(BUILT_IN), dict[str, Shown]()
    for name, element, around in elements(stream, "numFmt", "xf", "cellStyle", "dxf"):
        if name == "numFmt" and around[-1].tag.endswith("numFmts"):
            formats[element.get("numFmtId", "")] = _shown_by(element.get("formatCode", ""))
        elif name == "xf" and around[-1].tag.endswith("cellXfs"):
            styles[str(len(styles))] = formats.get(element.get("numFmtId", ""), "number")
    return styles


def _shown_by(code: str) -> Shown:
    for_positives = NOT_A_FORMAT_CODE.sub("", code).partition(";")[0].lower()
    if "[" in for_positives:
        return "duration"
    return "date" if set(for_positives) & set("dmyhs") else "number"
