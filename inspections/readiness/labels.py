"""Blockers in words, each with a link to its remedy."""

from collections import defaultdict
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.deadlines.labels import due_text, form_url
from inspections.defects.labels import explain_defect
from inspections.journal.kinds import kind_of
from inspections.journal.labels import awaited_label, title_of
from inspections.journal.models import Signature
from inspections.readiness.blockers import Blocker, Cause, Readiness
from inspections.readiness.caution_labels import group_cautions
from inspections.readiness.follow_ups import source_of
from inspections.readiness.models import FollowUp
from inspections.readiness.sums import is_by_use, terms_of
from inspections.register.access import Access
from inspections.register.dates import date_text
from inspections.register.labels import asset_as_it_stands, located_label, place_label, placed_label
from inspections.rules import wording
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right

# The right that each remedy takes. The others are pages that anyone may read.
REMEDY_RIGHTS = {
    Cause.OVERDUE: Right.RECORD,
    Cause.INCOMPLETE: Right.RECORD,
    Cause.UNSIGNED: Right.RECORD,
    Cause.FOLLOW_UP: Right.RECORD,
    Cause.PART_MISSING: Right.REGISTER,
    Cause.PASSPORT_LACKING: Right.REGISTER,
}


def explain_blocker(blocker: Blocker, rulebook: Rulebook) -> dict[str, Any]:
    asset, citation = blocker.asset, ""
    action: object
    if defect := blocker.defect:
        found = explain_defect(defect)
        text, citation = found["text"], found["citation"]
        if blocker.cause == Cause.REPAIR_OVERDUE:
            passed = _("The repair date, %(date)s, has passed.")
            text = f"{passed % {'date': date_text(defect.repair_by)}} {text}"
        action, url = _("Open the defect"), defect.get_absolute_url()
    elif blocker.hold and blocker.cause == Cause.HOLD:
        holder = kind_of(blocker.hold.entry)
        text, (action, url) = holder.hold_text(), holder.way_out()
    elif blocker.hold:
        entry = blocker.hold.entry
        procedure = entry.rulebook.procedures[entry.procedure]
        names = "; ".join(wording.name_of(entry.rulebook, procedure, key) for key in entry.missing)
        text = _("%(work)s is incomplete. Missing: %(names)s.") % {
            "work": title_of(entry),
            "names": names or _("no limit set"),
        }
        action, url = _("Record it in full"), form_url(asset, entry.procedure)
        if entry.place:
            text = f"{entry.place}. {text}"
            url = reverse("record", args=[asset.id, entry.procedure], query={"place": entry.place})
        if entry.procedure not in rulebook.procedures:
            action, url = _("Open the hold"), entry.get_absolute_url()
    elif status := blocker.deadline_status:
        citation = wording.source_text(rulebook, status.period.source)
        words = {"work": status.period.label, "due": due_text(status.due)}
        if blocker.cause == Cause.OVERDUE:
            text = _("%(work)s is overdue: %(due)s.") % words
            if status.due.done_at is None and status.due.due_on is None:
                text = _("%(work)s is overdue: no record of it yet.") % words
            if status.due.every is None:
                text = _("%(work)s is not on record, and must be done before any use.") % words
            action, url = (
                _("Record the work"),
                form_url(asset, status.period.procedures[0]),
            )
        else:
            text = _("%(work)s: %(due)s.") % words
            action, url = _("Set the period, or waive it"), reverse("rules")
    elif owed := blocker.follow_up:
        text, action, url = _explain_follow_up(blocker, owed, rulebook)
        if source := source_of(owed):
            citation = wording.source_text(owed.entry.rulebook, source)
    elif blocker.cause == Cause.PASSPORT_LACKING:
        fact = rulebook.facts[rulebook.kinds[asset.kind].positions_by or ""]
        text = _("Its passport lacks: %(name)s.") % {"name": fact.label}
        action, url = _("Change the passport"), reverse("asset-passport", args=[asset.id])
    elif blocker.position and rulebook.kinds[asset.kind].component_at(blocker.position):
        place = place_label(rulebook, asset.kind, blocker.position)
        text = _("%(place)s was taken off, and none is fitted.") % {"place": place}
        action = _("Fit a component")
        url = reverse("asset-component", args=[asset.id], query={"position": blocker.position})
    elif blocker.cause == Cause.PART_MISSING:
        text = _("Position %(n)s is empty.") % {"n": blocker.position}
        action, url = _("Fit a part"), reverse("asset-fit", args=[asset.id])
    else:
        text = _("Not in service: %(status)s.") % {"status": asset.get_status_display()}
        action, url = _("Open the asset"), asset.get_absolute_url()
    awaiting = ""
    if blocker.awaiting:
        awaiting = awaited_label(blocker.awaiting, blocker.awaiting.pending.role)
        action, url = _("Open the entry"), blocker.awaiting.get_absolute_url()
    return {
        "cause": blocker.cause.value,
        "asset": asset.id,
        "asset_label": placed_label(rulebook, asset_as_it_stands(asset)),  # as 0.1.0's API has it
        "text": text,
        "citation": citation,
        "defect": blocker.defect.id if blocker.defect else None,
        "hold": blocker.hold.id if blocker.hold else None,
        "period": blocker.deadline_status.key if blocker.deadline_status else None,
        "procedure": blocker.follow_up.procedure if blocker.follow_up else None,
        "awaiting": awaiting,
        "sum": list(terms_of(status, blocker.runs, rulebook))
        if (status := blocker.deadline_status) and is_by_use(status)
        else [],
        "action": str(action),
        "url": url,
    }


def _explain_follow_up(
    blocker: Blocker, owed: FollowUp, rulebook: Rulebook
) -> tuple[str, str, str]:
    """The text, and the remedy with its address."""
    asset, cause = blocker.asset, owed.entry
    words: dict[str, object] = {
        "work": rulebook.procedures[owed.procedure].label,
        "cause": title_of(cause),
        "date": date_text(timezone.localdate(owed.since)),
    }
    if owed.is_signature:
        signatures = cause.signatures.all()
        rejection = next((s for s in signatures if s.meaning == Signature.Meaning.REJECTED), None)
        if rejection is None:
            text = _("%(work)s of %(date)s is not fully signed.") % words
            return text, _("Open the entry"), cause.get_absolute_url()
        words |= {"name": rejection.signer_name, "reason": rejection.reason}
        text = _("%(work)s of %(date)s was rejected by %(name)s: %(reason)s") % words
        return text, _("Record it again"), form_url(asset, owed.procedure)
    text = _("Owed after “%(cause)s” of %(date)s: %(work)s.") % words
    if blocker.waits:
        return text, "", (asset.parent or asset).get_absolute_url()
    if blocker.lacks_permit:
        head, purpose = asset.head or asset, rulebook.procedures[owed.procedure].spec.permit
        address = reverse("asset-permit", args=[head.id], query={"purpose": purpose})
        return text, _("Ask for a permit to move"), address
    return text, _("Record the work"), form_url(asset, owed.procedure)


def group_blockers(blockers: list[Blocker], access: Access) -> list[dict[str, Any]]:
    """Blockers that read the same, such as ТО-1 on each car of a train, as one row."""
    groups, rulebook = defaultdict(list), access.rulebook
    for blocker in blockers:
        row, right = explain_blocker(blocker, rulebook), REMEDY_RIGHTS.get(blocker.cause)
        if right and not blocker.awaiting and not access.may(right, blocker.asset):
            row["action"] = ""
        row["may_mend"] = row["sum"] and access.may(Right.RECORD, blocker.asset)
        groups[row["text"], row["url"], blocker.asset.parent_id].append((row, blocker.asset))
    rows = []
    for alike in groups.values():
        row, assets = alike[0][0], [asset for _row, asset in alike]
        if row["procedure"] and row["url"] == form_url(assets[0], row["procedure"]):
            row["url"] += "?" + urlencode([("only", asset.id) for asset in assets])
        rows.append(row | {"asset_label": located_label(rulebook, *assets)})
    return rows


def explain_readiness(readiness: Readiness, access: Access) -> dict[str, Any]:
    """The context of readiness/reasons.html."""
    return {
        "blockers": group_blockers(readiness.blockers, access),
        "restrictions": [
            {
                **explain_defect(defect),
                "defect": defect,
                "severity": wording.verdict_label(defect.severity),
                "asset_label": located_label(access.rulebook, defect.asset),
            }
            for defect in readiness.restrictions
        ],
        "cautions": group_cautions(readiness.cautions, access, readiness.asset),
        "speed_limit_kmh": readiness.speed_limit_kmh,
        "permit": readiness.permit,
    }
