"""A long sheet of points is read and signed on its summary: its chart and its failures."""

from collections import Counter, defaultdict
from typing import Any
from uuid import UUID

from django.urls import reverse

from inspections.attachments.models import Attachment
from inspections.defects.findings import procedure_of
from inspections.defects.models import Finding
from inspections.journal.cautions import caution_lines, cautions_of, verdict_shown
from inspections.journal.labels import describe_entry, describe_signature, state_text
from inspections.journal.models import Entry
from inspections.journal.models.entries import ANNULMENT, REPAIR
from inspections.journal.points import is_point
from inspections.journal.procedure_hooks import hooks_of
from inspections.rules import wording
from inspections.rules.judging import Status
from inspections.rules.schema import Verdict

IN_FULL = 5  # points; a sheet with no more shows each one's card
FAILURES_IN_VIEW = 6
GRAVITY = {verdict.value: rank for rank, verdict in enumerate(Verdict)}


def summarise_points(entries: list[Entry]) -> tuple[list[dict[str, Any]], set[int]]:
    """The context of pages/points.html for each long sheet; and the entries that need no card."""
    sheets = defaultdict[UUID, list[Entry]](list)
    for entry in filter(is_point, entries):
        sheets[entry.sheet].append(entry)
    long = {sheet: own for sheet, own in sheets.items() if len(own) > IN_FULL}
    # What awaits a decision of its own keeps its card: a correction, or a repair's proof.
    cited = {entry.refers_to_id for entry in entries if entry.kind == REPAIR}
    summed_up = {
        entry.id
        for entry in entries
        if entry.sheet in long and (is_point(entry) or entry.kind == ANNULMENT)
        if not (entry.corrects_id and entry.next_role) and entry.id not in cited
    }
    annulments = {entry.sheet: entry for entry in entries if entry.kind == ANNULMENT}
    return [_summary(own, annulments.get(sheet)) for sheet, own in long.items()], summed_up


def _summary(points: list[Entry], annulment: Entry | None) -> dict[str, Any]:
    first = points[0]
    last = max(each.number for each in points if each == first or not each.corrects_id)
    standing = [each for each in points if each.is_latest]
    failing = sorted((each for each in standing if each.verdict != Verdict.FIT), key=_gravity)
    placed = sorted((each for each in standing or points if each.span), key=lambda e: e.span or ())
    cautions = {(c.cause, c.key): c for each in standing for c in cautions_of(each)}.values()
    looks = Counter(verdict_shown(each) for each in failing)
    looks.update(verdict_shown(each) for each in standing if each.verdict == Verdict.FIT)
    # The points of a sheet are mostly signed together, so each such signature is shown once.
    signatures = {
        (s.signer_id, s.role, s.meaning, s.reason): (each, s)
        for each in points
        for s in each.signatures.all()
    }
    draw, failures = hooks_of(first.procedure).sheet_drawing, _failures(failing)
    return describe_entry(first) | {
        "points": points,
        "sheet": first.sheet,
        "place": " – ".join(each.place for each in placed[:1] + placed[1:][-1:]),
        "numbers": f"{first.number} – {last}",
        "looks": [(*look, count) for look, count in looks.items()],
        "states": [
            (*state, count)
            for state, count in Counter((e.state.value, state_text(e)) for e in points).items()
        ],
        "flags": [Entry.Flag(f).label for f in dict.fromkeys(f for e in standing for f in e.flags)],
        "cautions": caution_lines(cautions, first.rulebook, first.asset_was),
        "facts": _shared_facts(first),
        "annulment": annulment,
        "drawing": draw(placed) if draw and standing and placed else None,
        "failures": failures[:FAILURES_IN_VIEW],
        "more_failures": failures[FAILURES_IN_VIEW:],
        "signatures": [describe_signature(*pair) for pair in signatures.values()],
        "attachments": list(Attachment.objects.filter(entry__sheet=first.sheet)),
        "all_url": reverse("journal", query={"sheet": str(first.sheet)}),
    }


def _shared_facts(first: Entry) -> list[tuple[str, str]]:
    return [fact for fact in describe_entry(first)["facts"] if fact[1] != first.place]


def _gravity(point: Entry) -> tuple[int, int]:
    speeds = (result.speed_limit_kmh for result in point.judged if result.speed_limit_kmh)
    return GRAVITY[point.verdict], min(speeds, default=1000)


def _failures(failing: list[Entry]) -> list[dict[str, Any]]:
    defects = defaultdict(list)
    for entry, defect in Finding.objects.filter(entry__in=failing).values_list("entry", "defect"):
        defects[entry].append(defect)
    return [_failure(point) | {"defects": sorted(set(defects[point.id]))} for point in failing]


def _failure(point: Entry) -> dict[str, Any]:
    rulebook, procedure = point.rulebook, procedure_of(point)
    failed = [result for result in point.judged if result.status == Status.FAILED]
    # Several checks may fail on one reading. The gravest speaks for it.
    failed.sort(key=lambda r: (GRAVITY[r.outcome or ""], r.speed_limit_kmh or 1000), reverse=True)
    checks = ((procedure.check(result.check, result.side), result) for result in failed)
    by_reading = {tuple(check.readings): result for check, result in checks if check}
    return {
        "point": point,
        "look": verdict_shown(point),
        "rows": [wording.describe_result(rulebook, procedure, r) for r in by_reading.values()],
        "missing": "; ".join(wording.name_of(rulebook, procedure, key) for key in point.missing),
    }
