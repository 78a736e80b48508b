"""What an act prints, as plain text in the metro's language."""

from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.attachments.models import Attachment
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.journal.kinds import kind_of
from inspections.journal.labels import describe_entry
from inspections.journal.models import Entry, Signature
from inspections.journal.models.entries import ANNULMENT
from inspections.register.dates import date_text, time_text
from inspections.register.labels import asset_label, kind_label
from inspections.register.models import Metro
from inspections.rules.schema import Text, Verdict, worst
from inspections.rules.wording import verdict_label

FORMAT = 1


def act_title(entry: Entry) -> Text | None:
    """None where this kind of entry has no act."""
    if action := entry.rulebook.actions.get(entry.kind):
        return action.act
    return entry.rulebook.procedures[entry.procedure].spec.act if entry.procedure else None


def freeze(
    act: Act, first: Entry, own: list[Entry], basis: list[Entry], metro: Metro
) -> dict[str, Any]:
    """`first` opened the sheet, `own` now stand on it, and `basis` is the work under them."""
    entries, cited = [describe_entry(e) for e in own], [describe_entry(e) for e in basis]
    signatures = _signatures([*cited, *entries])
    own_signatures = _signatures(entries)
    approvals = [s for s in own_signatures if s["meaning"] == Signature.Meaning.APPROVED]
    return {
        "format": FORMAT,
        "language": metro.language,
        "organisation": metro.name,
        "place": first.journal.unit.name,
        "title": str(act_title(first)),
        "number": act.number,
        "date": date_text(metro.calendar.date_of(act.issued_at)),
        "subject": _subject(own, entries),
        "rulebook": f"{first.rulebook.title} ({first.rulebook.name}, {first.edition_id[:12]})",
        "supersedes": act.supersedes.number if act.supersedes else None,
        "approval": approvals[-1] if approvals else None,
        "commission": list(dict.fromkeys(f"{s['post']} — {s['name']}" for s in own_signatures)),
        "drawing": kind_of(first).drawing(),
        "has_readings": bool(first.procedure),
        "entries": entries,
        "basis": cited,
        "conclusion": _conclusion(own, basis),
        "defects": _defects(own, basis, metro),
        "signatures": signatures,
        "attachments": _attachments([*own, *basis]),
    }


def _attachments(entries: list[Entry]) -> list[dict[str, Any]]:
    versions = [version for entry in entries for version in (entry, *entry.earlier_versions)]
    return [
        {
            "name": file.name,
            "is_photo": file.is_photo,
            "sha256": file.sha256,
            "number": file.entry.number,
            "added": f"{file.author_name}, {time_text(file.added_at)}",
        }
        for file in Attachment.objects.filter(entry__in=versions).select_related("entry")
    ]


def _subject(own: list[Entry], described: list[dict[str, Any]]) -> str:
    was = own[0].asset_was
    if len(own) == 1 or "position" not in was:
        return str(described[0]["subject"])
    rulebook, numbers = own[0].rulebook, ", ".join(e.asset_was["number"] for e in own)
    parent = f"{kind_label(rulebook, was['parent_kind'])} {was['parent_number']}"
    return f"{parent}: {kind_label(rulebook, was['kind']).lower()} {numbers}"


def _signatures(described: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One row for each act of signing, with the entries that it covered."""
    rows: dict[tuple[str, ...], dict[str, Any]] = {}
    for entry in described:
        for signature in entry["signatures"]:
            key = (entry["title"], *signature.values())
            row = rows.setdefault(key, {**signature, "work": entry["title"], "numbers": []})
            row["numbers"].append(entry["number"])
    return list(rows.values())


def _conclusion(own: list[Entry], basis: list[Entry]) -> dict[str, str]:
    # A release's own verdict covers the work under it, but not later corrections of that work.
    latest = max(entry.id for entry in own)
    verdict = worst([entry.verdict for entry in (*own, *(e for e in basis if e.id > latest))])
    if not verdict.blocks and any(entry.kind == ANNULMENT for entry in [*own, *basis]):
        text = _("An entry in it has been annulled.")
        return {"verdict": Verdict.INCOMPLETE, "label": _("Not confirmed"), "text": text}
    if not verdict.blocks and not all(entry.is_sound for entry in [*own, *basis]):
        text = _("The record is dated in the future or lacks a calibrated instrument.")
        return {"verdict": Verdict.INCOMPLETE, "label": _("Not confirmed"), "text": text}
    if verdict == Verdict.INCOMPLETE and all(entry.complete for entry in [*own, *basis]):
        text = _("Some of it could not be judged. That part counts toward no deadline.")
        return {"verdict": verdict, "label": verdict_label(verdict), "text": text}
    if verdict == Verdict.FIT and not own[0].procedure:
        text = _("When this was signed, no defect was open and nothing forbade its service.")
        return {"verdict": verdict, "label": _("Ready"), "text": text}
    text = {
        Verdict.UNFIT: _("It may not be operated until the defects are repaired."),
        Verdict.INCOMPLETE: _("It may not be operated until a complete record is made."),
        Verdict.RESTRICTED: _("It may be operated under the restrictions listed."),
        Verdict.DEFECT: _("It may be operated; the defects are to be repaired by their dates."),
        Verdict.FIT: _("Every check that was judged has passed."),
    }[verdict]
    return {"verdict": verdict, "label": verdict_label(verdict), "text": text}


def _defects(own: list[Entry], basis: list[Entry], metro: Metro) -> list[dict[str, Any]]:
    named = [id_ for entry in own for id_ in entry.typed_details.defects]
    found = Q(findings__entry__in=own) | Q(findings__entry__in=basis, closed_by=None)
    defects = Defect.objects.filter(found | Q(id__in=named)).select_related("asset", "entry")
    return [
        {
            **explain_defect(defect),
            "number": defect.id,
            "asset": asset_label(metro.rulebook, defect.asset),
            "repair_by": date_text(defect.repair_by),
        }
        for defect in defects.distinct().order_by("id")
    ]
