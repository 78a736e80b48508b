from functools import partial
from typing import Any
from uuid import uuid4

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.acts.filters import about_any
from inspections.acts.models import Act
from inspections.acts.pages import act_columns
from inspections.assets import filters
from inspections.assets.fitting import moves_in
from inspections.assets.incidents import incidents_for
from inspections.deadlines.schedule import deadline_statuses, periods_within
from inspections.deadlines.totals import with_expected_dates
from inspections.imports.exporting import register_sheet
from inspections.journal.columns import entry_columns
from inspections.journal.forms import load_asset
from inspections.journal.models import Entry
from inspections.overview.lists import deadline_columns
from inspections.page_hooks import PAGE_HOOKS
from inspections.pages.history import running_facts, runs_by_use
from inspections.procedures.forms import form_subjects
from inspections.readiness.blockers import readiness_of
from inspections.readiness.labels import explain_readiness
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.register.passports import passport_of
from inspections.rules.periods import State
from inspections.rules.schema import Right
from inspections.rules.wording import value_text
from inspections.web.lists import Column, link, list_page, table
from inspections.web.requests import access_for

RECENT = 8


def assets(request: HttpRequest) -> HttpResponse:
    access = access_for(request)

    def linked(asset: Asset | None) -> str:
        return link(asset.get_absolute_url(), asset_label(access.rulebook, asset)) if asset else ""

    return list_page(
        request,
        Asset.objects.select_related("unit", "parent", "station").order_by("kind", "number", "id"),
        title=_("Assets"),
        columns=[
            Column(_("Asset"), linked, "number"),
            Column(_("Name"), lambda asset: asset.name, "name"),
            Column(
                _("Where"), lambda asset: linked(asset.parent) or asset.station, "parent__number"
            ),
            Column(_("Unit"), lambda asset: asset.unit, "unit__name"),
            Column(_("State"), lambda asset: asset.get_status_display(), "status"),
        ],
        filters=filters.Assets,
        exporter=partial(register_sheet, "assets"),
        more_actions=[
            (_("Tags"), reverse("tags", query=request.GET)),
            *[(_("Import a file"), reverse("imports"))] * access.may(Right.REGISTER),
        ],
        empty=_("No assets yet. A foreman or an administrator adds them."),
        add_url=reverse("asset-add") if access.may(Right.REGISTER) else "",
    )


def asset(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    rulebook, members = access.rulebook, asset.with_parts()
    [readiness] = readiness_of([asset], metro=access.metro, now=access.now)
    blocked = {blocker.asset.id for blocker in readiness.blockers}
    moves = moves_in(asset)
    entries = Entry.objects.filter(Q(asset__in=members) | moves)
    acts = about_any(Act.objects.with_state(), members)
    panel = next(filter(None, (each.asset_state(access, asset) for each in PAGE_HOOKS)), None)
    context = asset_sections(asset, access) | {
        "parent_label": asset_label(rulebook, asset.parent) if asset.parent else "",
        "state": panel or ("readiness/readiness.html", explain_readiness(readiness, access)),
        "forms": _forms(asset, access),
        "actions": _actions(asset, access),
        "parts": [
            (part, asset_label(rulebook, part), any(p.id in blocked for p in part.with_parts()))
            for part in asset.fitted
        ],
        "entries": table(
            entry_columns(), in_scope(entries, access).with_state().order_by("-id")[:RECENT]
        ),
        "acts": table(act_columns(), in_scope(acts, access).order_by("-id")[:RECENT]),
        "print_id": uuid4(),
    }
    return render(request, "pages/asset.html", context)


def asset_sections(asset: Asset, access: Access) -> dict[str, Any]:
    """What its page and its printed passport share."""
    rulebook = access.rulebook
    kind, passport = rulebook.kinds[asset.kind], passport_of(asset, rulebook)
    due = with_expected_dates(
        deadline_statuses([asset], metro=access.metro), access.metro, access.now
    )
    due.sort(key=lambda status: list(State).index(status.due.state(access.now)))
    by_type = rulebook.defaults_by_type(asset.kind, asset.passport).keys() - asset.passport.keys()

    kinds = {asset.kind, *kind.parts}
    used = {
        key for p in rulebook.procedures.values() if kinds & set(p.spec.kinds) for key in p.facts
    }

    def value(key: str) -> str:
        text = value_text(rulebook, rulebook.facts[key], passport[key])
        return _("%(value)s (by its type)") % {"value": text} if key in by_type else text

    return {
        "asset": asset,
        "title": asset_label(rulebook, asset),
        "passport": [
            (fact.label, value(key) if key in passport else "")
            for key, fact in rulebook.facts.items()
            if key in kind.passport or (key in passport and key in used)
        ],
        "running": running_facts(asset, access),
        "deadlines": table(deadline_columns(access, with_asset=False), due),
        "more": [p for each in PAGE_HOOKS for p in each.asset_sections(access, asset) if p],
    }


def _forms(asset: Asset, access: Access) -> list[tuple[object, str]]:
    if asset.status == Asset.Status.SCRAPPED or not access.may(Right.RECORD, asset):
        return []
    return [
        (procedure.label, reverse("record", args=[asset.id, key]))
        for key, procedure in access.rulebook.procedures.items()
        if form_subjects(asset, procedure)
    ]


def _actions(asset: Asset, access: Access) -> list[tuple[object, str]]:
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
