from collections.abc import Callable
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
from inspections.attachments.pages import documents_table
from inspections.database.ordering import by_number
from inspections.deadlines.schedule import deadline_statuses
from inspections.deadlines.totals import with_expected_dates
from inspections.imports.exporting import register_sheet
from inspections.journal.columns import entry_columns
from inspections.journal.forms import load_asset
from inspections.journal.kinds import Panel
from inspections.journal.locations import LOCATORS
from inspections.journal.models import Entry
from inspections.journal.placements import main_parts
from inspections.journal.points import one_to_a_sheet, sheets_of
from inspections.overview.by_asset import work_lines
from inspections.overview.lists import deadline_columns
from inspections.overview.pressing import pressing_within
from inspections.page_hooks import PAGE_HOOKS, Tab
from inspections.pages.asset_actions import actions_for, forms_for
from inspections.pages.components import components_of
from inspections.pages.history import running_facts
from inspections.readiness.blockers import Readiness, readiness_of
from inspections.readiness.labels import explain_readiness
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label, position_of
from inspections.register.models import Asset
from inspections.register.passports import passport_of
from inspections.rules.periods import State
from inspections.rules.schema import Right
from inspections.rules.wording import value_text
from inspections.web.lists import Column, link, list_page, table
from inspections.web.requests import access_for

RECENT, NEXT = 20, 2


def assets(request: HttpRequest) -> HttpResponse:
    access = access_for(request)

    def linked(asset: Asset | None) -> str:
        return link(asset.get_absolute_url(), asset_label(access.rulebook, asset)) if asset else ""

    return list_page(
        request,
        Asset.objects.select_related("unit", "parent", "station").order_by(
            "kind", *by_number(), "id"
        ),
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
    rulebook = access.rulebook
    [readiness] = readiness_of([asset], metro=access.metro, now=access.now)
    panel = next(filter(None, (each.asset_state(access, asset) for each in PAGE_HOOKS)), None)
    due = work_lines(pressing_within(asset, access), asset, access)
    tabs = {tab.key: tab for tab in _tabs(readiness, access)}
    opened = tabs.get(request.GET.get("tab", ""), tabs[""])
    context = {
        "asset": asset,
        "title": asset_label(rulebook, asset),
        "position": position_of(rulebook, asset),
        "parent_label": asset_label(rulebook, asset.parent) if asset.parent else "",
        "state": panel or ("readiness/readiness.html", explain_readiness(readiness, access)),
        # What is overdue is said in its state already.
        "next": [line for line in due if line["state"] != State.OVERDUE][:NEXT],
        "forms": forms_for(readiness, due, access),
        "actions": actions_for(asset, access),
        "tabs": tabs.values(),
        "opened": opened.key,
        "tab": opened.draw(),
    }
    return render(request, "pages/asset.html", context)


def _tabs(readiness: Readiness, access: Access) -> list[Tab]:
    asset = readiness.asset
    own: dict[str, tuple[str, Callable[[], dict[str, Any]]]] = {
        "components": (_("Components"), lambda: components_of(readiness, access)),
        "deadlines": (_("Deadlines"), lambda: {"deadlines": deadlines_of(asset, access)}),
        "passport": (_("Passport"), lambda: passport_facts(asset, access) | {"print_id": uuid4()}),
        "entries": (_("Entries"), lambda: _entries(asset, access)),
        "documents": (_("Manuals"), lambda: documents_table(asset, access)),
        "acts": (_("Acts"), lambda: _acts(asset, access)),
    }

    if not asset.fitted:  # its overview has room for them
        del own["deadlines"]
    if not access.rulebook.kinds[asset.kind].components:
        del own["components"]

    def draw(key: str) -> Panel:
        return f"pages/asset_{key}.html", own[key][1]()

    return [
        Tab("", _("Overview"), lambda: ("pages/asset_overview.html", _overview(readiness, access))),
        *(tab for each in PAGE_HOOKS for tab in each.asset_tabs(access, asset)),
        *(Tab(key, label, partial(draw, key)) for key, (label, _context) in own.items()),
    ]


def _overview(readiness: Readiness, access: Access) -> dict[str, Any]:
    asset, blocked = readiness.asset, {blocker.asset.id for blocker in readiness.blockers}
    return {
        "parts": [
            (
                part,
                asset_label(access.rulebook, part),
                any(p.id in blocked for p in part.with_parts()),
            )
            for part in main_parts(asset, access.rulebook)
        ],
        "more": sections_of(asset, access),
        "deadlines": None if asset.fitted else deadlines_of(asset, access),
    }


def _entries(asset: Asset, access: Access) -> dict[str, Any]:
    entries = in_scope(
        Entry.objects.filter(Q(asset__in=asset.with_parts()) | moves_in(asset)), access
    )
    if asset.kind in LOCATORS:
        entries = one_to_a_sheet(entries, access.rulebook)
    recent = list(entries.with_state().order_by("-id")[:RECENT])
    return {"entries": table(entry_columns(sheets_of(recent)), recent)}


def _acts(asset: Asset, access: Access) -> dict[str, Any]:
    acts = in_scope(about_any(Act.objects.with_state(), asset.with_parts()), access)
    return {"acts": table(act_columns(), acts.order_by("-id")[:RECENT])}


def sections_of(asset: Asset, access: Access) -> list[Panel]:
    return [p for each in PAGE_HOOKS for p in each.asset_sections(access, asset) if p]


def deadlines_of(asset: Asset, access: Access) -> dict[str, Any]:
    statuses = deadline_statuses([asset], metro=access.metro)
    due = with_expected_dates(statuses, access.metro, access.now)
    due.sort(key=lambda status: list(State).index(status.due.state(access.now)))
    return table(deadline_columns(access, with_asset=False), due)


def passport_facts(asset: Asset, access: Access) -> dict[str, Any]:
    rulebook = access.rulebook
    kind, passport = rulebook.kinds[asset.kind], passport_of(asset, rulebook)
    by_type = rulebook.defaults_by_type(asset.kind, asset.passport).keys() - asset.passport.keys()
    kinds = {asset.kind, *kind.parts}
    used = {
        key for p in rulebook.procedures.values() if kinds & set(p.spec.kinds) for key in p.facts
    }

    def value(key: str) -> str:
        text = value_text(rulebook, rulebook.facts[key], passport[key])
        return _("%(value)s (by its type)") % {"value": text} if key in by_type else text

    return {
        "passport": [
            (fact.label, value(key) if key in passport else "")
            for key, fact in rulebook.facts.items()
            if key in kind.passport or (key in passport and key in used)
        ],
        "running": running_facts(asset, access),
    }
