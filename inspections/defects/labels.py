"""Defects in words."""

from typing import Any

from django.utils.translation import gettext as _

from inspections.defects.models import Defect
from inspections.journal.kinds import kind_of
from inspections.rules import wording
from inspections.rules.judging import Result
from inspections.rules.procedures import with_side


def explain_defect(defect: Defect) -> dict[str, str]:
    """What was found, beside its limit and clause, and what to do about it."""
    entry = defect.entry
    for result in [Result(**defect.result)] if defect.result else entry.judged:
        if defect.result or (result.check, result.side) == (defect.check_key, defect.side):
            procedure = entry.rulebook.procedures[entry.procedure]
            row = wording.describe_result(entry.rulebook, procedure, result)
            row["label"] = with_side(row["label"], "" if result.side else defect.side)
            text = row["label"] if row["is_fault"] else f"{row['label']}: {row['value']}"
            if defect.measured:
                text = _("%(label)s: %(value)s (limit: %(limit)s)") % row
            if result.check in procedure.graded_faults or procedure.spec.walked:
                row["note"] = " ".join(e.remark for e in [entry, *entry.earlier_versions][::-1])
            text, citation = f"{text}. {row['note']}".strip(), row["citation"]
            break
    else:
        text, citation = kind_of(entry).finding_text(), ""
        if defect.speed_limit_kmh:
            text += " " + wording.speed_text(defect.speed_limit_kmh)
    if defect.place:
        text = f"{defect.place}. {text}"
    remedy = _("Repair, and have the repair countersigned.")
    if defect.needs_inspection:
        remedy = _("Inspect and declare fit, and have the repair countersigned.")
    elif defect.measured:
        remedy = _("Repair, measure again, and have the repair countersigned.")
    return {"text": text, "citation": citation, "remedy": kind_of(entry).remedy() or remedy}


def describe_known(defect: Defect) -> dict[str, Any]:
    """An open defect as a phone shows it."""
    text = explain_defect(defect)["text"]
    return {"id": defect.id, "severity": defect.severity, "text": text, "span": defect.span}
