"""The pages that change an asset, or enter its running."""

from itertools import count
from typing import Any

from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.deadlines.schedule import periods_within
from inspections.journal.assets import WHERE
from inspections.journal.describing import time_text
from inspections.journal.inputs import assets as inputs
from inspections.journal.inputs import running
from inspections.journal.inputs.defects import IncidentInput
from inspections.journal.pages.entries import entry_being_corrected, load_asset
from inspections.journal.placements import positions_of
from inspections.journal.running import meter_readings, planned_runs
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label, kind_label, located_label
from inspections.register.models import Asset, Line
from inspections.rules.schema import Right
from inspections.rules.wording import number_text, period_text
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Input, Options, labelled
from inspections.web.requests import access_for, find

USUAL_PLACES = 8


def add(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.REGISTER)
    kinds, key = access.rulebook.kinds, request.GET.get("kind", "")
    if key not in kinds:
        return render(request, "journal/choose_kind.html", {"kinds": labelled(kinds)})
    form = Form(request, inputs.NewAssetInput, initial={"kind": key}, options={"kind": None})
    form.passport_keys = kinds[key].passport
    return form_page(form, back=reverse("assets"), subject=kind_label(access.rulebook, key))


def asset_form_page(form: Form, asset: Asset, **context: Any) -> HttpResponse:
    subject = asset_label(access_for(form.request).rulebook, asset)
    return form_page(form, back=asset.get_absolute_url(), subject=subject, **context)


def act_on_asset(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    asset = load_asset(request, id)
    initial = {"purpose": request.GET.get("purpose")}
    return asset_form_page(Form(request, input_class, target=asset, initial=initial), asset)


def incident(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    options = {"event": labelled(access_for(request).rulebook.events_for(asset.kind))}
    return asset_form_page(Form(request, IncidentInput, target=asset, options=options), asset)


def edit(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    fixed = dict.fromkeys(WHERE if asset.parent else ())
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


def _parts_on_offer(access: Access, kinds: list[str], where: Q) -> Options:
    """Spares first."""
    parts = Asset.objects.filter(where, kind__in=kinds).exclude(status=Asset.Status.SCRAPPED)
    parts = in_scope(parts.select_related("parent"), access, Right.REGISTER)
    ordered = parts.order_by(F("parent__number").asc(nulls_first=True), "position", "number")
    return [(part.id, located_label(access.rulebook, part)) for part in ordered]


def swap(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    nearby = (Q(parent=None) | Q(head=asset.head_id or 0)) & ~Q(id=asset.id)
    options = {"other": _parts_on_offer(access, [asset.kind], nearby)}
    return asset_form_page(Form(request, inputs.SwapInput, target=asset, options=options), asset)


def reform(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    kinds = access.rulebook.kinds[asset.kind].parts
    places = positions_of(asset, access.rulebook) or max(len(asset.fitted) + 2, USUAL_PLACES)
    chosen = [part.id for part in asset.fitted] + [None] * (places - len(asset.fitted))
    form = Form(request, inputs.ReformInput, target=asset, initial={"parts": chosen})
    form.options = {"parts": _parts_on_offer(access, kinds, Q())}
    return asset_form_page(form, asset)


def mileage_extension(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, load_asset(request, id)
    options = [
        (key, f"{period.label}: {period_text(period)}")
        for key, period in periods_within(asset, rulebook).items()
        if period.can_be_extended
    ]
    form = Form(request, running.MileageExtensionInput, target=asset, options={"period": options})
    return asset_form_page(form, asset)


def fit(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    kinds = access.rulebook.kinds[asset.kind].parts
    taken = {part.position for part in asset.fitted}
    form = Form(request, inputs.FitInput, target=asset)
    form.initial = {"position": next(n for n in count(1) if n not in taken)}
    form.options = {"part": _parts_on_offer(access, kinds, Q(parent=None))}
    return asset_form_page(form, asset)


def _figures_being_corrected(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    if (old := entry_being_corrected(request, asset)) is None:
        return {}
    moment = f"{timezone.localtime(old.performed_at):%Y-%m-%dT%H:%M}"
    return {**old.details, "corrects": old.uuid, "ended_at": moment, "done_at": moment}


def run(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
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
    form = Form(request, input_class, target=asset, initial=initial)
    form.options = {"release": planned or None}
    notes = (
        _("Last meter reading: %(km)s km, %(time)s.")
        % {"km": number_text(last.details["reading"]), "time": time_text(last.performed_at)}
        for last in meter_readings(asset, 1)
    )
    return asset_form_page(form, asset, note=next(notes, ""))


def last_service(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, load_asset(request, id)
    periods = periods_within(asset, rulebook).values()
    suitable = {key: rulebook.procedures[key] for period in periods for key in period.procedures}
    form = Form(request, running.LastServiceInput, target=asset)
    form.initial = _figures_being_corrected(request, asset)
    form.options = {"procedure": labelled(suitable)}
    return asset_form_page(form, asset)
