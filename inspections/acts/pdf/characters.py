"""Keep out of a PDF the characters that would print wrongly, and show that they were there."""

import subprocess
import unicodedata
from functools import cache

WHITE_SPACE = "\t\n\r"
# Controls, format characters, private use and separators. They vanish, or reorder their neighbours.
UNSEEN_CATEGORIES = {"Cc", "Cf", "Co", "Zl", "Zp"}
UNSEEN = {0x034F, 0xFFFC, *range(0xFE00, 0xFE10)}  # joiners and selectors that are filed elsewhere
NARROW_EMOJI = "\u20e3\u261d\u270c\u270d"  # a keycap and three hands


def printable(html: str) -> str:
    """With its code, such as [U+1F44D], in the place of each character that cannot be printed."""
    codes = {ord(each): f"[U+{ord(each):04X}]" for each in set(html) if not can_print(each)}
    return html.translate(codes) if codes else html


def can_print(character: str) -> bool:
    return character in WHITE_SPACE or (
        ord(character) in _in_fonts()
        and ord(character) not in UNSEEN
        and unicodedata.category(character) not in UNSEEN_CATEGORIES
        # Emoji are wide. Pango takes them from a colour font if there is one, though ours has some.
        and unicodedata.east_asian_width(character) != "W"
        and character not in NARROW_EMOJI
    )


@cache
def _in_fonts() -> frozenset[int]:
    """DejaVu Sans stands in for what DejaVu Serif lacks.

    What only a regular face has is left out. Pango would embolden that face, and WeasyPrint would
    take it for the bold one and print another letter.
    """
    sans = _in_font("DejaVu Sans") & _in_font("DejaVu Sans:bold")
    return frozenset(sans - (_in_font("DejaVu Serif") ^ _in_font("DejaVu Serif:bold")))


def _in_font(font: str) -> set[int]:
    """WeasyPrint tells of a missing glyph only once it has drawn one, so Fontconfig is asked."""
    command = ["fc-match", "--format", "%{charset}", font]
    answer = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60)
    ranges = [[int(end, 16) for end in each.split("-")] for each in answer.stdout.split()]
    if not ranges:
        raise OSError("Fontconfig finds no font")
    return {code for ends in ranges for code in range(ends[0], ends[-1] + 1)}
