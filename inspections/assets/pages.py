"""The pages that add or change an asset."""

from itertools import count

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from inspections.assets.inputs import (
    AssetChangeInput,
    ComponentInput,
    FitInput,
    IncidentInput,
    NewAssetInput,
    PassportInput,
    ReformInput,
    SwapInput,
)
from inspections.assets.registration import WHERE
from inspections.database.ordering import by_number
from inspections.journal.forms import asset_form_page, load_asset
from inspections.journal.placements import main_parts, positions_of
from inspections.register.access import Access, in_scope
from inspections.register.labels import kind_label, located_label, place_label
from inspections.register.models import Asset, Line
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Options, labelled
from inspections.web.requests import access_for, find

USUAL_PLACES = 8


def add(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.REGISTER)
    kinds, key = access.rulebook.kinds, request.GET.get("kind", "")
    if key not in kinds:
        return render(request, "assets/choose_kind.html", {"kinds": labelled(kinds)})
    form = Form(request, NewAssetInput, initial={"kind": key}, options={"kind": None})
    form.passport_keys = kinds[key].passport
    return form_page(form, back=reverse("assets"), subject=kind_label(access.rulebook, key))


def incident(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    options = {"event": labelled(access_for(request).rulebook.events_for(asset.kind))}
    return asset_form_page(Form(request, IncidentInput, target=asset, options=options), asset)


def edit(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    fixed = dict.fromkeys(WHERE if asset.parent else ())
    form = Form(request, AssetChangeInput, target=asset, instance=asset, options=fixed)
    return asset_form_page(form, asset)


def passport(request: HttpRequest, id: int) -> HttpResponse:
    asset = load_asset(request, id)
    form = Form(request, PassportInput, target=asset, initial={"passport": asset.passport})
    form.passport_keys = access_for(request).rulebook.kinds[asset.kind].passport
    return asset_form_page(form, asset)


def line_passport(request: HttpRequest, id: int) -> HttpResponse:
    line = find(request, Line.objects.all(), id=id)
    form = Form(request, PassportInput, target=line, initial={"passport": line.passport})
    form.passport_keys = access_for(request).rulebook.contents.line_facts
    return form_page(form, back=reverse("lines"), subject=line)


def _parts_on_offer(access: Access, kinds: list[str], where: Q) -> Options:
    """The parts that this person may fit, with the spare ones first."""
    parts = Asset.objects.filter(where, kind__in=kinds).exclude(status=Asset.Status.SCRAPPED)
    parts = in_scope(parts.select_related("parent"), access, Right.REGISTER)
    ordered = parts.order_by(
        *(key.asc(nulls_first=True) for key in by_number("parent__number")),
        "position",
        *by_number(),
    )
    return [(part.id, located_label(access.rulebook, part)) for part in ordered]


def swap(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    nearby = (Q(parent=None) | Q(head=asset.head_id or 0)) & ~Q(id=asset.id)
    options = {"other": _parts_on_offer(access, [asset.kind], nearby)}
    return asset_form_page(Form(request, SwapInput, target=asset, options=options), asset)


def reform(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    kinds = access.rulebook.kinds[asset.kind].parts
    present = main_parts(asset, access.rulebook)
    places = positions_of(asset, access.rulebook) or max(len(present) + 2, USUAL_PLACES)
    chosen = [part.id for part in present] + [None] * (places - len(present))
    form = Form(request, ReformInput, target=asset, initial={"parts": chosen})
    form.options = {"parts": _parts_on_offer(access, kinds, Q())}
    return asset_form_page(form, asset)


def fit(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    kinds = access.rulebook.kinds[asset.kind].parts
    taken = {part.position for part in asset.fitted}
    form = Form(request, FitInput, target=asset)
    form.initial = {"position": next(n for n in count(1) if n not in taken)}
    form.options = {"part": _parts_on_offer(access, kinds, Q(parent=None))}
    return asset_form_page(form, asset)


def component(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, load_asset(request, id)
    there = {part.position: f" (№ {part})" for part in asset.fitted}
    places = [
        (position, place_label(rulebook, asset.kind, position) + there.get(position, ""))
        for each in rulebook.kinds[asset.kind].components.values()
        for position in each.positions
    ]
    form = Form(request, ComponentInput, target=asset, options={"position": places})
    form.initial = {"position": request.GET.get("position")}
    return asset_form_page(form, asset)
