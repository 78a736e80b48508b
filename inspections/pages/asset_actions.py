"""What a person can record on an asset, and what else they can do to it."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.assets.incidents import incidents_for
from inspections.deadlines.schedule import periods_within
from inspections.page_hooks import PAGE_HOOKS
from inspections.pages.history import runs_by_use
from inspections.procedures.forms import form_subjects
from inspections.readiness.blockers import Readiness
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.schema import Right


def forms_for(
    readiness: Readiness, due: list[dict[str, Any]], access: Access
) -> dict[str, list[Any]]:
    """`first` holds what is owed or due, each with its badge, and `others` the rest."""
    asset = readiness.asset
    if asset.status == Asset.Status.SCRAPPED or not access.may(Right.RECORD, asset):
        return {}
    forms = {
        key: (procedure.label, reverse("record", args=[asset.id, key]))
        for key, procedure in access.rulebook.procedures.items()
        if form_subjects(asset, procedure)
    }
    owed = (b.follow_up for b in readiness.blockers if not (b.awaiting or b.waits))
    pressing = [(each.procedure, "overdue", _("Owed")) for each in owed if each]
    pressing += [(line["procedure"], line["state"], line["state_label"]) for line in due]
    first = [(*forms.pop(key), *badge) for key, *badge in pressing if key in forms]
    return {"first": first, "others": list(forms.values())} if first or forms else {}


def actions_for(asset: Asset, access: Access) -> list[tuple[object, str]]:
    kind = access.rulebook.kinds[asset.kind]
    periods = periods_within(asset, access.rulebook).values()
    runs, extendable = runs_by_use(asset, access.rulebook), any(p.can_be_extended for p in periods)
    events = incidents_for(asset, access.rulebook)
    offered = (
        ("fault", _("Report a fault"), Right.REPORT, True),
        ("hold", _("Place a hold"), Right.REPORT, True),
        ("permit", _("Ask for a permit to move"), Right.REPORT, not asset.parent),
        ("run", _("Enter a run"), Right.RECORD, runs and not asset.parent),
        ("meter", _("Read the meter"), Right.RECORD, runs and (kind.parts or not asset.parent)),
        ("extension", _("Ask to extend a mileage limit"), Right.REGISTER, extendable),
        ("last-service", _("Enter earlier service"), Right.REGISTER, periods),
        ("incident", _("Report an incident"), Right.REPORT, events),
        ("plan", _("Add a plan"), Right.REGISTER, True),
        ("passport", _("Change the passport"), Right.REGISTER, kind.passport),
        ("fit", _("Fit a part"), Right.REGISTER, kind.parts),
        ("component", _("Fit a component"), Right.REGISTER, kind.components),
        ("reform", _("Re-form"), Right.REGISTER, kind.parts and not asset.parent),
        ("swap", _("Swap for another"), Right.REGISTER, asset.parent),
        ("remove", _("Remove from its place"), Right.REGISTER, asset.parent),
        ("edit", _("Edit or move"), Right.REGISTER, True),
        ("scrap", _("Scrap"), Right.SUPERVISE, True),
    )
    if asset.status == Asset.Status.SCRAPPED:
        return []
    return [action for each in PAGE_HOOKS for action in each.asset_actions(access, asset)] + [
        (label, reverse(f"asset-{route}", args=[asset.id]))
        for route, label, right, applies in offered
        if applies and access.may(right, asset)
    ]
