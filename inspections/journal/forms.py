"""What the pages that write or sign an entry share."""

from typing import Any
from uuid import UUID

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse

from inspections.journal.models import Entry
from inspections.journal.models.entries import REPAIR
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Input
from inspections.web.requests import access_for, find


def load_asset(request: HttpRequest, id: int) -> Asset:
    return Asset.objects.in_its_tree(find(request, Asset.objects.all(), id=id))


def entry_being_corrected(request: HttpRequest, asset: Asset) -> Entry | None:
    if "corrects" not in request.GET:
        return None
    try:
        return find(request, Entry.objects.all(), asset=asset, uuid=UUID(request.GET["corrects"]))
    except ValueError:
        raise Http404 from None


def entries_to_sign(rows: Any) -> list[Entry]:
    """These entries, each repair after the re-measurement that it rests on."""
    loaded = Entry.objects.with_state().select_related("asset__unit", "asset__head")
    entries = list(loaded.filter(id__in=rows.values("id")).order_by("id"))
    cited = {e.refers_to_id for e in entries if e.kind == REPAIR and e.refers_to_id}
    along = Entry.objects.located().filter(id__in=cited).values("sheet")
    readings = loaded.filter(Q(id__in=cited) | Q(sheet__in=along)) if cited else loaded.none()
    return [*readings.exclude(id__in=[entry.id for entry in entries]).order_by("id"), *entries]


def seen_in(request: HttpRequest) -> list[dict[str, str]]:
    pairs = (value.partition(":") for value in request.POST.getlist("entries"))
    return [{"id": uuid, "hash": digest} for uuid, _colon, digest in pairs]


def asset_form_page(form: Form, asset: Asset, **context: Any) -> HttpResponse:
    subject = asset_label(access_for(form.request).rulebook, asset)
    return form_page(form, back=asset.get_absolute_url(), subject=subject, **context)


def asset_action_page(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    asset = load_asset(request, id)
    initial = {"purpose": request.GET.get("purpose")}
    return asset_form_page(Form(request, input_class, target=asset, initial=initial), asset)
