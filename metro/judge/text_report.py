"""Outcomes for people: a table and a count of the verdicts."""

from collections import Counter
from collections.abc import Iterable, Iterator

from inspections.rules.judging import Judgement, Result, Status
from inspections.rules.language import gettext as _
from inspections.rules.schema import Verdict
from inspections.rules.wording import (
    CAUTION,
    describe_result,
    name_of,
    result_labels,
    verdict_label,
)
from metro.judge.outcomes import Judged, Outcome, Refused

GAP = "  "
MAX_PADDING = 40


def text_lines(outcomes: Iterable[Outcome]) -> Iterator[str]:
    rows = [[_("Row"), _("Record"), _("Date"), _("Verdict"), _("Details")]]
    counts: Counter[str] = Counter()
    for outcome in outcomes:
        if isinstance(outcome, Refused):
            day, verdict, details = None, _("Error"), [outcome.error]
        else:
            day, verdict = outcome.date, _verdict(outcome.judgement)
            details = list(_details(outcome)) or [""]
        counts[verdict] += 1
        lines = ", ".join(map(str, outcome.lines))
        rows.append([lines, _name(outcome), str(day or ""), verdict, details[0]])
        rows += (["", "", "", "", detail] for detail in details[1:])
    yield from _aligned(rows)
    labels = [*map(verdict_label, Verdict), result_labels()[CAUTION], _("Error")]
    tally = (f"{label}: {counts[label]}." for label in labels if counts[label])
    yield ""
    yield " ".join([_("Records: %(n)s.") % {"n": counts.total()}, *tally])


def _verdict(judgement: Judgement) -> str:
    has_cautions = judgement.verdict == Verdict.FIT and judgement.not_judged
    return result_labels()[CAUTION if has_cautions else judgement.verdict]


def printable(text: str) -> str:
    """Text from a file must not move the cursor or recolour the terminal."""
    plain = " ".join(text.split())
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in plain)


def _name(outcome: Outcome) -> str:
    if outcome.asset:
        return outcome.asset
    return "" if outcome.id is None else str(outcome.id)


def _details(judged: Judged) -> Iterator[str]:
    judgement = judged.judgement
    yield from (_finding(judged, result) for result in judgement.findings)
    if missing := [name_of(judged.rulebook, judged.procedure, key) for key in judgement.missing]:
        yield _("Missing: %(names)s") % {"names": "; ".join(missing)}
    for result in judgement.results:
        if result.status == Status.NOT_JUDGED or (result.status == Status.LACKING and not missing):
            described = describe_result(judged.rulebook, judged.procedure, result)
            yield _("%(label)s: %(value)s, not judged (%(limit)s)") % described


def _finding(judged: Judged, result: Result) -> str:
    described = describe_result(judged.rulebook, judged.procedure, result)
    if result.limit:
        text = _("%(label)s: %(value)s, allowed %(limit)s. %(citation)s. %(note)s")
    else:
        text = "%(label)s: %(value)s. %(citation)s. %(note)s"
    return text % described


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    """A column with nothing under its heading is left out."""
    columns = [list(map(printable, cells)) for cells in zip(*rows, strict=True) if any(cells[1:])]
    widths = [min(max(map(len, cells)), MAX_PADDING) for cells in columns]
    for cells in zip(*columns, strict=True):
        yield GAP.join(map(str.ljust, cells, widths)).rstrip()
