"""Judge JSON Lines, one record a line."""

import io
import json
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from typing import Any

from inspections.rules.errors import InputError, RulebookError
from inspections.rules.judging import find_procedure, judge
from inspections.rules.language import gettext as _
from inspections.rules.loading import load_rulebook
from inspections.rules.rulebook import Rulebook
from inspections.tables.encodings import UNDECODED, declared_encoding, decode
from inspections.tables.errors import TableError
from metro.judge.options import Options, with_remedy
from metro.judge.outcomes import Judged, Outcome, Refused

MAX_DEPTH = 50


def judge_lines(content: bytes, options: Options) -> Iterator[Outcome]:
    # Broken bytes are kept, so that they spoil only their own line.
    encoding = declared_encoding(content, options.encoding) or "utf-8"
    text = decode(content, encoding, "surrogateescape")
    if not text.strip():
        raise TableError(_("The file is empty."))
    load = cache(load_rulebook)
    for number, line in enumerate(io.StringIO(text, newline=None), start=1):
        # Files joined together keep their byte-order marks.
        if not (line := line.strip().lstrip("\ufeff")):
            continue
        record: dict[str, Any] = {}
        try:
            record = _parse(line)
            yield _judge(record, number, options, load)
        except (InputError, RulebookError, TableError) as error:
            details = {"line": number, "problem": with_remedy(error)}
            yield Refused(record.get("id"), [number], _("Line %(line)s: %(problem)s") % details)


def _parse(line: str) -> dict[str, Any]:
    if UNDECODED.search(line):
        raise TableError(_("The text is not valid in the file’s encoding."), setting="encoding")
    try:
        record = json.loads(
            line, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_unique_keys
        )
    except json.JSONDecodeError as error:
        message = _("Not valid JSON at character %(n)s. Write one object a line.")
        raise InputError.at("", message % {"n": error.colno}) from None
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError):
        raise _too_large() from None
    if not isinstance(record, dict):
        raise InputError.at("", _("Expected a JSON object. Write one object a line."))
    if not _is_shallow(record, MAX_DEPTH):
        raise _too_large()
    return record


def _is_shallow(value: object, depth: int) -> bool:
    """A value that could only just be parsed would overflow the stack when printed."""
    if not isinstance(value, dict | list):
        return True
    members = value.values() if isinstance(value, dict) else value
    return depth > 0 and all(_is_shallow(member, depth - 1) for member in members)


def _too_large() -> InputError:
    return InputError.at("", _("A value is too large or too deeply nested."))


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Otherwise the last of two readings would win unseen."""
    members = dict(pairs)
    if len(members) < len(pairs):
        [(repeated, _times)] = Counter(key for key, _value in pairs).most_common(1)
        raise InputError.at(repeated, _("This key stands twice."))
    return members


def _judge(
    record: dict[str, Any], number: int, options: Options, load: Callable[[str], Rulebook]
) -> Judged:
    def own(key: str, otherwise: object) -> Any:
        return otherwise if record.get(key) is None else record[key]

    rulebook = load(str(own("rulebook", options.rulebook)))
    if (name := own("procedure", options.procedure)) is None:
        raise InputError.at("procedure", _("Name it in the line, or with --procedure."))
    procedure = find_procedure(rulebook, name)
    if isinstance(passport := own("passport", {}), dict):
        passport = options.passport | passport
    judgement = judge(rulebook, procedure.key, readings=own("readings", {}), passport=passport)
    return Judged(record.get("id"), [number], rulebook, procedure, judgement)
