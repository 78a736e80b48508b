"""An entry as it is shown to those who read and sign it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import yaml
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.attachments.attaching import may_attach
from inspections.attachments.models import Attachment
from inspections.deadlines.models import Fulfilment
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect, Finding
from inspections.journal.kinds import Link, kind_of
from inspections.journal.labels import awaited_label, describe_entry, state_text
from inspections.journal.models import Entry, Signature
from inspections.journal.models.entries import ANNULMENT
from inspections.journal.procedure_hooks import hooks_of
from inspections.journal.signing_rights import SigningRights
from inspections.page_hooks import PAGE_HOOKS
from inspections.readiness.blockers import readiness_of
from inspections.readiness.caution_labels import group_cautions
from inspections.readiness.cautions import Caution
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rule_changes.proposals import RulebookEntry
from inspections.rules.schema import Right


def signing_as(entries: Iterable[Entry], rights: SigningRights) -> list[str]:
    """What a signature will mean, such as “Approved — Foreman”."""
    roles = (rights.role(entry, entry.pending.role) for entry in entries)
    return list(dict.fromkeys(f"{Signature.Meaning(r.meaning).label} — {r.label}" for r in roles))


def signed_for(entries: list[Entry], access: Access) -> dict[str, Any]:
    """What stands open on the assets that these entries judge, and will when they are signed."""
    judging = [
        entry
        for entry in entries
        if entry.asset
        if entry.procedure or entry.typed_details.cautions or entry.typed_details.defects
    ]
    assets = list({entry.asset for entry in judging if entry.asset})
    trees = Asset.objects.trees(assets)
    states = readiness_of([trees[a.id] for a in assets], metro=access.metro, now=access.now)

    def is_met(caution: Caution) -> bool:
        period = None if caution.procedure else access.rulebook.periods[caution.key]
        own = (entry for entry in judging if entry.asset_id == caution.asset.id)
        return bool(period and any(kind_of(entry).would_meet(period) for entry in own))

    cautions = dict.fromkeys(c for state in states for c in state.cautions if not is_met(c))
    found_here = Finding.objects.filter(entry__in=judging).values("defect")
    others = Defect.objects.filter(id__in=[d.id for state in states for d in state.defects])
    starting = {e.asset for e in judging if e.procedure and hooks_of(e.procedure).declares_ready}
    blockers = [
        blocker
        for state in states
        for blocker in (state.blockers if state.asset in starting else [])
        if blocker.awaiting not in judging and not blocker.defect
    ]
    return {
        "blockers": group_blockers(blockers, access),
        "cautions": group_cautions(cautions, access, assets[0] if len(assets) == 1 else None),
        "open_defects": list(others.exclude(id__in=found_here).order_by("id")),
    }


def cards(entries: list[Entry], access: Access) -> list[dict[str, Any]]:
    """The context of pages/entry.html, for each entry."""
    found = Finding.objects.filter(entry__in=entries).order_by("id").values_list("entry", "defect")
    pairs = [*found, *((entry.id, entry.defect_id) for entry in entries if entry.defect_id)]
    pairs += [(entry.id, id_) for entry in entries for id_ in entry.typed_details.defects]
    defects = {
        defect.id: {"id": defect.id, "url": defect.get_absolute_url(), **explain_defect(defect)}
        for defect in Defect.objects.filter(id__in=[id_ for _entry, id_ in pairs]).select_related(
            "entry"
        )
    }
    of_entry = defaultdict(list)
    for entry_id, defect_id in dict.fromkeys(pairs):
        of_entry[entry_id].append(defects[defect_id])
    late = defaultdict(list)
    for row in Fulfilment.objects.filter(entry__in=entries, is_late=True):
        if period := access.rulebook.periods.get(row.period):
            late[row.entry_id].append(str(period.label))
    files = defaultdict(list)
    for attachment in Attachment.objects.filter(entry__in=entries):
        files[attachment.entry_id].append(attachment)
    return [
        describe_entry(entry)
        | {
            "entry": entry,
            "state": entry.state.value,
            "state_text": state_text(entry),
            "late": ", ".join(late[entry.id]),
            "to_come": _roles_to_come(entry),
            "defects": of_entry[entry.id],
            "actions": _actions(entry, access),
            "attachments": files[entry.id],
            "may_attach": entry.is_latest and may_attach(access, entry),
            "changes": RulebookEntry(entry).changes() if entry.kind == RulebookEntry.key else [],
            "differences": _rulebook_differences(entry),
        }
        for entry in entries
    ]


def _roles_to_come(entry: Entry) -> list[str]:
    roles = entry.signers[entry.signers.index(entry.next_role) :] if entry.next_role else []
    return [awaited_label(entry, role) for role in roles]


def _actions(entry: Entry, access: Access) -> list[Link]:
    if not entry.is_latest:
        return []
    kind, asset = kind_of(entry), entry.asset or entry.journal.unit
    actions = kind.links() + [link for each in PAGE_HOOKS for link in each.entry_links(entry)]
    if address := kind.correction_link(access):
        actions.append((_("Correct"), address))
    if not access.may(Right.SUPERVISE, asset):
        return actions
    if entry.kind != ANNULMENT:  # where it cannot be, that page says what to do instead
        actions.append((_("Annul"), reverse("entry-annul", args=[entry.uuid])))
    hold = getattr(entry, "hold", None)
    is_liftable = hold and hold.lifted_by_id is None and not kind.has_way_out
    if hold and is_liftable and hold.family not in access.rulebook.procedures:
        actions.append((_("Lift the hold"), reverse("hold-lift", args=[hold.id])))
    return actions


def _rulebook_differences(entry: Entry) -> list[tuple[str, str, str]]:
    def text(value: Any) -> str:
        if not isinstance(value, dict | list):
            return "—" if value is None else str(value)
        return yaml.dump(value, allow_unicode=True, sort_keys=False, default_flow_style=None)

    changed = RulebookEntry(entry).differences() if entry.kind == RulebookEntry.key else ()
    return [(key, text(old), text(new)) for key, old, new in changed]
