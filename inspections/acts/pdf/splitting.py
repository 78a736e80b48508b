"""Cut a long document into parts, since WeasyPrint holds all that it lays out in memory.

Each part is a whole document, with the styles, the open elements and the heading of a table that it
continues. Our templates close every element, and this relies on it.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html.parser import HTMLParser
from itertools import pairwise
from typing import NamedTuple

# A weight is about the memory that WeasyPrint takes, in kilobytes.
PART_WEIGHT = 70_000
ELEMENT_WEIGHT = 14
CHARACTER_WEIGHT = 0.25
PHOTO_BYTE_WEIGHT = 0.009  # an <img> gives its size in data-bytes

CUT_INSIDE = {"html", "body", "section", "div", "table", "tbody", "ul", "ol", "dl"}
CUT_BEFORE = {"section", "div", "table", "tr", "ul", "ol", "li", "dl", "p", "h2", "h3", "figure"}
KEPT_WITH_NEXT = {"", "h1", "h2", "h3", "thead", "style"}  # "" is the start of the parent
VOID = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}


@dataclass
class _Element:
    tag: str
    opening: str  # its start tag, and its <head> or <thead> once that is read
    start: int
    weight_before: float
    cuts_before: int
    is_divisible: bool
    last_child: str = ""


class _Cut(NamedTuple):
    position: int
    weight_before: float
    inside: tuple[_Element, ...] = ()


@dataclass
class Parts:
    html: str
    cuts: list[_Cut]  # the first is the start, and the last the end
    styles: list[tuple[int, str]]  # those in the body, by position

    def __len__(self) -> int:
        return len(self.cuts) - 1

    def __iter__(self) -> Iterator[str]:
        for start, end in pairwise(self.cuts):
            opening = "".join(element.opening for element in start.inside)
            closing = "".join(f"</{element.tag}>" for element in reversed(end.inside))
            part = opening + self.html[start.position : end.position] + closing
            others = (text for at, text in self.styles if not start.position <= at < end.position)
            yield part.replace("</head>", f"{''.join(others)}</head>", 1)


def split(html: str) -> Parts:
    """As few parts as will do, of much the same weight."""
    scanner = _Scanner(html)
    scanner.feed(html)
    scanner.close()
    chosen = [_Cut(0, 0)]
    for cut in scanner.cuts:
        left = scanner.weight - chosen[-1].weight_before
        share = left / max(1, math.ceil(left / PART_WEIGHT))
        if left > PART_WEIGHT and cut.weight_before - chosen[-1].weight_before >= share:
            chosen.append(cut)
    return Parts(html, [*chosen, _Cut(len(html), scanner.weight)], scanner.styles)


class _Scanner(HTMLParser):
    """Weighs a document and finds where it may be cut, without building its tree."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.html = html
        self.line_starts = [0, *(found.end() for found in re.finditer("\n", html))]
        self.open: list[_Element] = []
        self.weight = 0.0
        self.cuts: list[_Cut] = []
        self.styles: list[tuple[int, str]] = []

    @property
    def position(self) -> int:
        line, column = self.getpos()
        return self.line_starts[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        parent = self.open[-1] if self.open else None
        if parent and parent.is_divisible:
            if tag in CUT_BEFORE and parent.last_child not in KEPT_WITH_NEXT:
                self.cuts.append(_Cut(self.position, self.weight, tuple(self.open)))
            # In an act, the row that names an entry is the heading of its readings.
            parent.last_child = "thead" if ("class", "entry") in attrs else tag
        if tag not in VOID:
            is_divisible = tag in CUT_INSIDE and (parent is None or parent.is_divisible)
            opening = self.get_starttag_text() or ""
            self.open.append(
                _Element(tag, opening, self.position, self.weight, len(self.cuts), is_divisible)
            )
        self.weight += ELEMENT_WEIGHT + int(dict(attrs).get("data-bytes") or 0) * PHOTO_BYTE_WEIGHT

    def handle_data(self, data: str) -> None:
        self.weight += len(data) * CHARACTER_WEIGHT

    def handle_endtag(self, tag: str) -> None:
        if not self.open or self.open[-1].tag != tag:
            return
        element = self.open.pop()
        if self.weight - element.weight_before < PART_WEIGHT / 5:
            del self.cuts[element.cuts_before :]  # a short table or work order stays in one part
        if self.open and self.open[-1].is_divisible and tag in ("head", "thead", "style"):
            whole = f"{self.html[element.start : self.position]}</{tag}>"
            if tag == "style":
                self.styles.append((element.start, whole))
            else:
                self.open[-1].opening += whole
