"""What an act prints, as plain text in the metro's language."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from django.utils import timezone

from inspections.acts.conclusion import conclude
from inspections.acts.models import Act
from inspections.attachments.models import Attachment
from inspections.journal.cautions import unjudged_checks
from inspections.journal.kinds import kind_of
from inspections.journal.labels import book_of, describe_entry, title_of
from inspections.journal.models import Entry, Signature
from inspections.journal.models.entries import INSPECTION
from inspections.register.dates import date_text, time_text
from inspections.register.labels import numbered, parent_label
from inspections.register.models import Metro
from inspections.rules.schema import Text, Verdict

FORMAT = 3  # 2 added the cautions and blockers, and 3 `rests_on`


def act_title(entry: Entry) -> Text | None:
    """None where this kind of entry has no act."""
    if action := entry.rulebook.actions.get(entry.kind):
        return action.act
    return entry.rulebook.procedures[entry.procedure].spec.act if entry.procedure else None


def freeze(
    act: Act, first: Entry, own: list[Entry], basis: list[Entry], metro: Metro
) -> dict[str, Any]:
    """`first` opened the sheet, `own` now stand on it, and `basis` is the work under them."""
    passed = [entry for entry in basis if not first.procedure and _has_simply_passed(entry)]
    entries = [describe_entry(entry) for entry in own]
    cited = [describe_entry(entry) for entry in basis if entry not in passed]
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
        "commission": _commission(first, own_signatures),
        "drawing": kind_of(first).drawing(),
        "has_readings": bool(first.procedure),
        "entries": entries,
        "basis": cited,
        "rests_on": _by_work(passed),
        **conclude(own, basis, metro, act.issued_at),
        "signatures": signatures,
        "attachments": _attachments([*own, *basis]),
    }


def _has_simply_passed(entry: Entry) -> bool:
    is_fit = entry.kind == INSPECTION and entry.verdict == Verdict.FIT
    return is_fit and not (entry.flags or entry.corrects_id or unjudged_checks(entry.results))


def _by_work(entries: list[Entry]) -> list[dict[str, Any]]:
    """A line for each kind of work, so that a day's release fits on a page."""
    alike = defaultdict(list)
    for entry in entries:
        alike[entry.procedure, entry.journal_id].append(entry)
    lines = []
    for own in sorted(
        alike.values(), key=lambda own: max(e.performed_at for e in own), reverse=True
    ):
        days = sorted({timezone.localdate(entry.performed_at) for entry in own})
        signers = (each.signer_name for entry in own for each in entry.signatures.all())
        lines.append(
            {
                "title": title_of(own[0]),
                "count": len(own),
                "book": book_of(own[0]),
                "numbers": _ranges(entry.number for entry in own),
                "dates": " – ".join(dict.fromkeys(map(date_text, (days[0], days[-1])))),
                "signers": ", ".join(dict.fromkeys(signers)),
            }
        )
    return lines


def _ranges(numbers: Iterable[int]) -> str:
    """Such as “4–7, 12”."""
    runs = groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0])
    spans = ([number for _index, number in run] for _key, run in runs)
    return ", ".join(f"{s[0]}–{s[-1]}" if s[1:] else str(s[0]) for s in spans)


def _commission(first: Entry, signatures: list[dict[str, Any]]) -> list[str]:
    """There is one where the rulebook says so, or where several sign besides the approver."""
    roles, procedure = first.rulebook.roles, first.rulebook.procedures.get(first.procedure)
    members = [key for key in first.signers if roles[key].meaning != Signature.Meaning.APPROVED]
    if len(members) < 2 and not (procedure and procedure.spec.commission):
        return []
    return list(dict.fromkeys(f"{each['post']} — {each['name']}" for each in signatures))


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
    rulebook = own[0].rulebook
    parts = numbered(rulebook, was["kind"], [entry.asset_was["number"] for entry in own])
    return f"{parent_label(rulebook, was)}: {parts[0].lower()}{parts[1:]}"


def _signatures(described: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One row for each act of signing, with the entries that it covered."""
    rows: dict[tuple[str, ...], dict[str, Any]] = {}
    for entry in described:
        for signature in entry["signatures"]:
            key = (entry["title"], *signature.values())
            row = rows.setdefault(key, {**signature, "work": entry["title"], "numbers": []})
            row["numbers"].append(entry["number"])
    return list(rows.values())
