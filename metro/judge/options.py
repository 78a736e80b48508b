"""The command line."""

import argparse
import os
from dataclasses import dataclass
from typing import get_args

from inspections.rules.language import LANGUAGES
from inspections.rules.language import gettext as _
from inspections.rules.loading import BUNDLED, DEFAULT
from inspections.tables.dates import DateOrder
from inspections.tables.encodings import UNDECODED
from inspections.tables.errors import TableError
from inspections.tables.layouts import Blanks, Shape, SideOrder
from inspections.tables.numbers import DecimalMark
from inspections.tables.records import RowProblem

STANDARD_INPUT = "-"


@dataclass(frozen=True)
class Options:
    file: str
    rulebook: str
    procedure: str | None
    passport: dict[str, str]
    mapping: dict[str, str]
    json: bool
    encoding: str | None
    sheet: str | None
    date_order: DateOrder | None
    decimal_mark: DecimalMark | None
    shape: Shape | None
    sides: SideOrder | None
    blanks: Blanks | None


def chosen_language(arguments: list[str]) -> str | None:
    """Read ahead of the other options, whose help is written in it."""
    parser = argparse.ArgumentParser("metro judge", add_help=False, allow_abbrev=False)
    parser.add_argument("--language", choices=LANGUAGES)
    language: str | None = parser.parse_known_args(arguments)[0].language
    return language


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "metro judge",
        description=_("Judge a file of readings against a rulebook. Needs no database."),
        epilog=_("Exit status: 0 if all was judged, 1 if some line was bad, 2 if the file was."),
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help=_("a CSV or Excel table, or JSON Lines (.jsonl, or -)"))
    add(
        "--rulebook",
        default=DEFAULT,
        metavar="NAME_OR_PATH",
        help=_("a rulebook file, or one of %(names)s; by default %(name)s")
        % {"names": ", ".join(BUNDLED), "name": DEFAULT},
    )
    add("--procedure", metavar="NAME", help=_("what was done, such as wheelset.measurement"))
    add(
        "--passport",
        action="append",
        default=[],
        type=lambda text: _pair(text, at=text.find("=")),
        metavar="KEY=VALUE",
        help=_("a passport value for records that do not give their own"),
    )
    add(
        "--map",
        action="append",
        default=[],
        dest="mapping",
        type=lambda text: _pair(text, at=text.rfind("=")),
        metavar="HEADER=KEY",
        help=_("what a column holds; an empty KEY leaves it unused"),
    )
    add("--json", action="store_true", help=_("print one JSON object a line"))
    add("--encoding", metavar="NAME", help=_("the encoding of a text file, such as windows-1251"))
    add(
        "--sheet",
        metavar="NAME",
        type=_readable,
        help=_("the sheet of a workbook to read, or * for all"),
    )
    add("--date-order", choices=get_args(DateOrder), help=_("how to read 02/05/2026"))
    add("--decimal-mark", choices=get_args(DecimalMark), help=_("how to read 1,520 and 1.520"))
    add("--sides", choices=get_args(SideOrder), help=_("how to read 29/28,5"))
    add("--blanks", choices=get_args(Blanks), help=_("repeat the asset or date above a blank cell"))
    add(
        "--shape",
        choices=get_args(Shape),
        help=_("take each row for one record, with no reshaping"),
    )
    add("--language", choices=LANGUAGES, help=_("the language of messages and labels"))
    return parser


def parse_options(arguments: list[str]) -> Options:
    given = vars(build_parser().parse_args(arguments))
    del given["language"]
    given.update(passport=dict(given["passport"]), mapping=dict(given["mapping"]))
    return Options(**given)


def with_remedy(error: ValueError | RowProblem) -> str:
    """The message, followed by the option that would settle the matter."""
    if not isinstance(error, TableError | RowProblem) or error.setting is None:
        return str(error)
    remedies = {
        "encoding": _("Save the file as UTF-8, or name its encoding with --encoding."),
        "sheet": _("Choose one with --sheet, or all with --sheet '*'."),
        "month": _("Give it with --month, as 12.2026."),
        "sides": _("Give --sides left-right or --sides right-left."),
        "blanks": _("If a blank cell repeats the one above, give --blanks as-above."),
        "columns": _("Check --procedure, or name the columns with --map HEADER=KEY."),
        "date_order": _("Give --date-order day-first or --date-order month-first."),
        "decimal_mark": _("Give --decimal-mark comma or --decimal-mark point."),
    }
    return f"{error} {remedies.get(error.setting, '')}".rstrip()


def _pair(text: str, *, at: int) -> tuple[str, str]:
    if at < 1:
        message = _("“%(value)s” needs a name, then “=”, then a value.")
        raise argparse.ArgumentTypeError(message % {"value": text})
    return _readable(text[:at]).strip(), _readable(text[at + 1 :]).strip()


def _readable(text: str) -> str:
    """Under an ASCII locale, Python leaves the UTF-8 of an argument undecoded."""
    return os.fsencode(text).decode("utf-8", "replace") if UNDECODED.search(text) else text
