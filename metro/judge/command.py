"""Run `metro judge`: read the file, print the outcomes and give the exit status."""

import codecs
import io
import os
import sys
from collections.abc import Iterable, Iterator
from enum import IntEnum
from pathlib import Path

from inspections.rules.errors import InputError, RulebookError
from inspections.rules.language import gettext as _
from inspections.rules.loading import load_rulebook
from inspections.rules.values import parse_passport
from inspections.tables.errors import TableError
from inspections.tables.limits import read_limited
from metro.judge.json_lines import judge_lines
from metro.judge.json_report import json_line
from metro.judge.language import speaking
from metro.judge.options import STANDARD_INPUT, Options, chosen_language, parse_options, with_remedy
from metro.judge.outcomes import Outcome, Refused
from metro.judge.table import judge_table
from metro.judge.text_report import printable, text_lines

JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")


class Exit(IntEnum):
    ALL_JUDGED = 0
    BAD_LINE = 1
    BAD_FILE = 2
    # What a shell reports for a command ended by SIGINT or SIGPIPE.
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def run(arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with speaking(chosen_language(arguments)):
            return _carry_out(parse_options(arguments))
    except SystemExit as stop:
        return Exit.BAD_FILE if stop.code else Exit.ALL_JUDGED


def _carry_out(options: Options) -> Exit:
    try:
        return _report(_judge_file(options), as_json=options.json)
    except (InputError, RulebookError, TableError) as error:
        _tell(with_remedy(error))
        return Exit.BAD_FILE
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except OSError as error:
        # Python flushes once more on exit, and would fail again aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return Exit.BROKEN_PIPE
        _tell(str(error))
        return Exit.BAD_FILE


def _judge_file(options: Options) -> Iterator[Outcome]:
    rulebook = load_rulebook(options.rulebook)
    procedures = {"value": options.procedure, "choices": ", ".join(rulebook.procedures)}
    if options.procedure is not None and options.procedure not in rulebook.procedures:
        raise InputError.at(
            "--procedure", _("“%(value)s” is not one of: %(choices)s.") % procedures
        )
    try:
        parse_passport(rulebook, options.passport)
    except InputError as error:
        raise InputError.at("--passport", str(error)) from None
    content = _read(options.file)
    if options.file == STANDARD_INPUT or options.file.lower().endswith(JSON_SUFFIXES):
        return judge_lines(content, options)
    if options.procedure is None:
        raise InputError.at("", _("A table needs --procedure, one of: %(choices)s.") % procedures)
    return judge_table(content, rulebook, rulebook.procedures[options.procedure], options, _tell)


def _read(file: str) -> bytes:
    try:
        if file == STANDARD_INPUT:
            return read_limited(sys.stdin.buffer) if sys.stdin else b""
        with Path(file).open("rb") as stream:
            return read_limited(stream)
    except OSError as error:
        message = _("Cannot read “%(file)s”: %(reason)s.")
        raise TableError(message % {"file": file, "reason": error.strerror}) from None


def _report(outcomes: Iterable[Outcome], *, as_json: bool) -> Exit:
    status = Exit.ALL_JUDGED

    def watched() -> Iterator[Outcome]:
        nonlocal status
        for outcome in outcomes:
            if isinstance(outcome, Refused):
                status = Exit.BAD_LINE
            yield outcome

    # JSON escapes are the same text in any encoding, and lose nothing.
    ascii_only = codecs.lookup(getattr(sys.stdout, "encoding", None) or "utf-8").name != "utf-8"
    json_lines = (json_line(outcome, ascii_only=ascii_only) for outcome in watched())
    for line in json_lines if as_json else text_lines(watched()):
        print(line)
    print(end="", flush=True)
    return status


def _tell(message: str) -> None:
    print(f"metro judge: {printable(message)}", file=sys.stderr)
