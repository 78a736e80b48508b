"""What an act prints, as plain text in the metro's language."""

from typing import Any

from inspections.acts.conclusion import conclude
from inspections.acts.models import Act
from inspections.attachments.models import Attachment
from inspections.journal.kinds import kind_of
from inspections.journal.labels import describe_entry
from inspections.journal.models import Entry, Signature
from inspections.register.dates import date_text, time_text
from inspections.register.labels import kind_label
from inspections.register.models import Metro
from inspections.rules.schema import Text

FORMAT = 2  # adds the cautions and blockers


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
        **conclude(own, basis, metro, act.issued_at),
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
