"""Rows under the header that are no records: totals, signatures, column numbers and remarks."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from inspections.rules.language import gettext as _
from inspections.tables import vocabulary
from inspections.tables.columns import Headings
from inspections.tables.grid import Cell, Row, cell_text, is_figure


def _starting_with(words: Iterable[str], then: str = r"(?![^\W\d_])") -> re.Pattern[str]:
    names = (re.escape(word).replace("ё", "[её]") for word in words)
    return re.compile(f"(?:{'|'.join(names)}){then}", re.IGNORECASE)


TOTAL = _starting_with(vocabulary.TOTALS)
# "Total Park" may be a station.
ENGLISH_TOTAL = _starting_with(vocabulary.ENGLISH_TOTALS, r"($|\W*[:0-9]| (for|by|of|per)\b)")
SIGNER = _starting_with(vocabulary.SIGNERS, r"а?(?![^\W\d_])")
SIGNATURES = re.compile("подпис|роспис|підпис|signat|signed", re.IGNORECASE)
LINE = "___"
# Two words or more, of which one is no abbreviation.
SENTENCE = re.compile(r"(?=.*[^\W\d_]{4})\S+ \S|\*")
DIGIT = re.compile("[0-9]")
FULL_DATE = re.compile(r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{2,4}")
DITTO_MARK = re.compile(
    rf"[-–— ]*(?:[\"«»„“”″〃]|''|,,|//|\|\|)[-–— ]*|{'|'.join(vocabulary.DITTO)}", re.IGNORECASE
)
SHOWN = 80


def is_totals_row(row: Row) -> bool:
    """Its word may come after a row counter."""
    first = next((cell for cell in row.filled[:2] if not is_figure(cell)), "")
    return isinstance(first, str) and bool(TOTAL.match(first) or ENGLISH_TOTAL.match(first))


class Asides:
    """Learns from the first rows which columns hold words, since there a name is no remark."""

    def __init__(self, headings: Sequence[str], sample: Sequence[Row], known: Headings) -> None:
        self._known, self._width = known, sum(map(bool, headings)) or len(headings)
        self._targets = dict(enumerate(map(known.meant_by, headings)))
        held = {index: target for index, target in self._targets.items() if target}
        self._of_findings = [i for i, t in held.items() if t.part == "readings" and not t.is_number]
        self._of_codes = [i for i, t in held.items() if t.nature == "code" and t.part == "record"]
        of_names = {i for i, t in held.items() if t.key == "name" and t.field.required}
        self._signed_in = {i for i, heading in enumerate(headings) if SIGNATURES.search(heading)}
        full = [row for row in sample if len(row.filled) > 1 and not is_totals_row(row)]
        full = [row for row in full if any(map(_is_number, row.cells))] or full or list(sample)
        self._worded, self._in_sentences, self._numbered = set[int](), of_names, set[int]()
        for index in range(len(headings)):
            texts = [cell_text(row.cells[index]) for row in full if row.cells[index] != ""]
            texts = [text for text in texts if not DITTO_MARK.fullmatch(text)]
            if sum(not DIGIT.search(text) for text in texts) * 2 > len(texts):
                self._worded.add(index)
            elif texts:
                self._numbered.add(index)
            if sum(bool(SENTENCE.match(text)) for text in texts) * 2 > len(texts):
                self._in_sentences.add(index)
        self._numbering = sample[0].filled if sample and _numbers_columns(sample) else None

    def reason(self, row: Row) -> str:
        """The note that tells why the row is left out. Empty for a record."""
        filled = row.filled
        if filled == self._numbering or (len(filled) > 4 and _numbers_columns([row])):
            message = _("Row %(row)s numbers the columns, and was left out.")
        elif self.is_total(row):
            message = _("Row %(row)s holds totals, and was left out: %(text)s")
        elif not filled or any(map(_is_number, filled)) or self._is_a_record(row):
            return ""
        elif self._is_signature(row):
            message = _("Row %(row)s is a signature line, and was left out: %(text)s")
        elif self.is_remark(row):
            message = _("Row %(row)s is a line of text, and was left out: %(text)s")
        else:
            return ""
        return message % {"row": row.place, "text": text_of(row)[:SHOWN]}

    def is_total(self, row: Row) -> bool:
        """Not if the word only begins a remark on a row that has its own number or date."""
        if not is_totals_row(row):
            return False
        at = next(i for i, cell in enumerate(row.cells) if cell != "" and not is_figure(cell))
        is_before_codes = at < min(self._of_codes, default=len(row.cells))
        if at in self._of_codes or (at in self._numbered and is_before_codes):
            return True
        if self._of_codes:
            return not any(DIGIT.search(cell_text(row.cells[i])) for i in self._of_codes)
        return not any(is_figure(cell) and not _is_number(cell) for cell in row.cells)

    def has_a_finding(self, row: Row) -> bool:
        texts = (cell_text(row.cells[index]) for index in self._of_findings)
        return any(text and LINE not in text for text in texts)

    def _is_a_record(self, row: Row) -> bool:
        """Though it has no figure: it names a fault, a known login, or a car as «Вагон 5003»."""
        for index in self._of_codes:
            target, text = self._targets[index], cell_text(row.cells[index])
            word, _space, rest = text.partition(" ")
            knows = (
                self._known.recognisers.get("login") if target and target.key == "login" else None
            )
            is_new = target and target.key == "number" and rest.lstrip("№ ").isdigit()
            if text and (
                (knows and knows(text)) or (is_new and self._known.meant_by(word) is target)
            ):
                return True
        return self.has_a_finding(row)

    def _is_signature(self, row: Row) -> bool:
        filled = {i: cell_text(cell) for i, cell in enumerate(row.cells) if cell != ""}
        index, first = next(iter(filled.items()))
        if LINE in first:
            return True
        lines = {i for i, text in filled.items() if LINE in text}
        # The post may be its second word, as in «Гл. инженер».
        if SIGNER.match(first) or (
            not DIGIT.search(first) and SIGNER.match(first.partition(" ")[2])
        ):
            is_short = len(filled) < self._width and index not in self._worded
            return is_short or bool(lines - self._signed_in)
        return (
            bool(lines - self._signed_in) and not DIGIT.search(first) and index not in self._worded
        )

    def is_remark(self, row: Row) -> bool:
        filled = [(i, cell_text(cell)) for i, cell in enumerate(row.cells) if cell != ""]
        index, first = filled[0]
        is_alone = len({text for _index, text in filled}) == 1 and self._width > 1
        is_name = index in self._in_sentences or (index in self._worded and ":" not in first)
        is_other = self.is_total(row) or self._is_signature(row)
        return is_alone and bool(SENTENCE.match(first)) and not (is_name or is_other)


def text_of(row: Row) -> str:
    return " ".join(dict.fromkeys(map(cell_text, row.filled)))


def _is_number(cell: Cell) -> bool:
    """A signature may have its date beside it."""
    return is_figure(cell) and not (isinstance(cell, date) or FULL_DATE.fullmatch(str(cell)))


def _numbers_columns(sample: Sequence[Row]) -> bool:
    """Such as 1, 2, 3, 4; or А, Б, 1, 2. Three small numbers could also be a record."""
    if not any(cell in ("1", 1) for cell in sample[0].filled[:4]):
        return False
    texts = [cell_text(cell) for cell in sample[0].filled]
    digits = [text for text in texts if text.casefold() not in "абвгabc"]
    if len(digits) < 2 or digits != [str(n + 1) for n in range(len(digits))]:
        return False
    below = (cell_text(cell) for row in sample[1:2] for cell in row.filled)
    return len(texts) > 3 or not all(text.isdigit() for text in below)
