from itertools import count
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections import plugins
from inspections.acts.models import Act
from inspections.acts.pages import act_columns
from inspections.deadlines.pages import standing_columns
from inspections.deadlines.schedule import standings
from inspections.journal.describing import time_text
from inspections.journal.entry_forms import form_subjects
from inspections.journal.explaining import explain_readiness
from inspections.journal.inputs import assets as inputs
from inspections.journal.models import Entry
from inspections.journal.pages.columns import entry_columns
from inspections.journal.pages.entries import entry_being_corrected, load_asset
from inspections.journal.readiness import readiness_of
from inspections.journal.running import planned_runs
from inspections.register import filters
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label, kind_label
from inspections.register.models import Asset, Line
from inspections.register.passports import passport_of
from inspections.rules.periods import State
from inspections.rules.schema import Right
from inspections.rules.wording import value_text
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Input, labelled
from inspections.web.lists import Column, link, list_page, table
from inspections.web.requests import access_for, find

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
        empty=_("No assets yet. A foreman or an administrator adds them."),
        add_url=reverse("asset-add") if access.may(Right.REGISTER) else "",
    )


def asset(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    rulebook, members = access.rulebook, asset.with_parts()
    [readiness] = readiness_of([asset], metro=access.metro, now=access.now)
    blocked = {blocker.asset.id for blocker in readiness.blockers}
    kind, passport = rulebook.kinds[asset.kind], passport_of(asset, rulebook)
    due = sorted(
        standings([asset], metro=access.metro),
        key=lambda standing: list(State).index(standing.due.state(access.now)),
    )
    moves = Q(kind__in=["fitting", "removal"], details__parent=asset.id)
    entries = Entry.objects.filter(Q(asset__in=members) | moves)
    acts = Act.objects.with_state().filter(asset__in=members)
    panel = next(filter(None, (draw(access, asset) for draw in plugins.asset_panels)), None)
    context = {
        "asset": asset,
        "title": asset_label(rulebook, asset),
        "parent_label": asset_label(rulebook, asset.parent) if asset.parent else "",
        "state": panel or ("journal/readiness.html", explain_readiness(readiness, access)),
        "forms": _forms(asset, access),
        "actions": _actions(asset, access),
        "parts": [
            (part, asset_label(rulebook, part), any(p.id in blocked for p in part.with_parts()))
            for part in asset.fitted
        ],
        "passport": [
            (fact.label, value_text(rulebook, fact, passport[key]) if key in passport else "")
            for key, fact in rulebook.facts.items()
            if key in kind.passport or key in passport
        ],
        "deadlines": table(standing_columns(access, with_asset=False), due),
        "entries": table(
            entry_columns(), in_scope(entries, access).with_state().order_by("-id")[:RECENT]
        ),
        "acts": table(act_columns(), in_scope(acts, access).order_by("-id")[:RECENT]),
    }
    return render(request, "journal/asset.html", context)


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
    periods = [p for m in asset.with_parts() for p in access.rulebook.periods_for(m.kind).values()]
    runs = any(period.every and (period.every.km or period.every.hours) for period in periods)
    offered = (
        ("fault", _("Report a fault"), Right.REPORT, True),
        ("hold", _("Place a hold"), Right.REPORT, True),
        ("permit", _("Ask for a permit to move"), Right.REPORT, not asset.parent),
        ("run", _("Enter a run"), Right.RECORD, runs and not asset.parent),
        ("last-service", _("Enter earlier service"), Right.REGISTER, periods),
        ("passport", _("Change the passport"), Right.REGISTER, kind.passport),
        ("fit", _("Fit a part"), Right.REGISTER, kind.parts),
        ("remove", _("Remove from its place"), Right.REGISTER, asset.parent),
        ("edit", _("Edit or move"), Right.REGISTER, True),
        ("scrap", _("Scrap"), Right.SUPERVISE, True),
    )
    return [
        (label, reverse(f"asset-{route}", args=[asset.id]))
        for route, label, right, applies in offered
        if applies and asset.status != Asset.Status.SCRAPPED and access.may(right, asset)
    ]


def add(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.REGISTER)
    kinds, key = access.rulebook.kinds, request.GET.get("kind", "")
    if key not in kinds:
        return render(request, "journal/choose_kind.html", {"kinds": labelled(kinds)})
    form = Form(request, inputs.NewAssetInput, initial={"kind": key}, options={"kind": None})
    form.passport_keys = kinds[key].passport
    return form_page(form, back=reverse("assets"), subject=kind_label(access.rulebook, key))


def asset_form_page(form: Form, asset: Asset) -> HttpResponse:
    subject = asset_label(access_for(form.request).rulebook, asset)
    return form_page(form, back=asset.get_absolute_url(), subject=subject)


def act_on_asset(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    asset = load_asset(request, id)
    return asset_form_page(Form(request, input_class, target=asset), asset)


def edit(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    fixed = dict.fromkeys(("unit", "line", "station") if asset.parent else ())
    form = Form(request, inputs.AssetChangeInput, target=asset, instance=asset, options=fixed)
    return asset_form_page(form, asset)


def passport(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    form = Form(request, inputs.PassportInput, target=asset, initial={"passport": asset.passport})
    form.passport_keys = access_for(request).rulebook.kinds[asset.kind].passport
    return asset_form_page(form, asset)


def line_passport(request: HttpRequest, id: int) -> HttpResponse:
    line = find(request, Line.objects.all(), id=id)
    form = Form(request, inputs.PassportInput, target=line, initial={"passport": line.passport})
    form.passport_keys = access_for(request).rulebook.contents.line_facts
    return form_page(form, back=reverse("lines"), subject=line)


def fit(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    spare = Asset.objects.filter(kind__in=access.rulebook.kinds[asset.kind].parts, parent=None)
    spare = in_scope(spare.exclude(status=Asset.Status.SCRAPPED), access, Right.REGISTER)
    taken = {part.position for part in asset.fitted}
    form = Form(request, inputs.FitInput, target=asset)
    form.initial = {"position": next(n for n in count(1) if n not in taken)}
    form.options = {"part": [(part.id, asset_label(access.rulebook, part)) for part in spare]}
    return asset_form_page(form, asset)


def _figures_being_corrected(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    if (old := entry_being_corrected(request, asset)) is None:
        return {}
    moment = f"{timezone.localtime(old.performed_at):%Y-%m-%dT%H:%M}"
    return {**old.details, "corrects": old.uuid, "ended_at": moment, "done_at": moment}


def run(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    initial = _figures_being_corrected(request, asset)
    planned = [
        (
            release.uuid,
            _("the release of %(time)s: %(hours)s h, %(km)s km")
            % {**release.details, "time": time_text(release.recorded_at)},
        )
        for release in ([] if initial else planned_runs(asset)[:30])
    ]
    initial["release"] = planned[0][0] if planned else ""
    form = Form(request, inputs.RunInput, target=asset, initial=initial)
    form.options = {"release": planned or None}
    return asset_form_page(form, asset)


def last_service(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, load_asset(request, id)
    periods = (p for part in asset.with_parts() for p in rulebook.periods_for(part.kind).values())
    suitable = {key: rulebook.procedures[key] for period in periods for key in period.procedures}
    form = Form(request, inputs.LastServiceInput, target=asset)
    form.initial = _figures_being_corrected(request, asset)
    form.options = {"procedure": labelled(suitable)}
    return asset_form_page(form, asset)
