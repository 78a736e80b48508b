"""The forms for an inspection, a fault and an annulment."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from inspections.journal.forms import entry_being_corrected, load_asset
from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry
from inspections.procedures.forms import describe_fault_form, describe_form, describe_setting
from inspections.procedures.inputs import AnnulmentInput
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.requests import access_for, find


def record(request: HttpRequest, id: int, procedure: str) -> HttpResponse:
    access = access_for(request)
    asset = load_asset(request, id)
    access.require(Right.RECORD, asset)
    old, only = entry_being_corrected(request, asset), request.GET.getlist("only")
    if (form := describe_form(asset, procedure, access, old, only)) is None:
        raise Http404
    following = request.GET.get("next", "")
    form["next"] = following if url_has_allowed_host_and_scheme(following, None) else ""
    if old:
        form["corrects"] = {
            "id": old.uuid,
            "readings": old.readings,
            "instrument": old.instrument_id,
            "place": old.place,
            "performed_local": f"{timezone.localtime(old.performed_at):%Y-%m-%dT%H:%M}",
        }
    roles = access.rulebook.procedures[procedure].spec.signers
    signers = [access.rulebook.roles[role].label for role in roles]
    return _form_page(request, form, asset, title=form["procedure"]["label"], signers=signers)


def report_fault(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    access.require(Right.REPORT, asset)
    form = describe_setting(access) | {"fault": describe_fault_form()}
    return _form_page(request, form, asset, title=form["fault"]["title"])


def _form_page(
    request: HttpRequest, form: dict[str, Any], asset: Asset, **more: Any
) -> HttpResponse:
    subject = asset_label(access_for(request).rulebook, asset)
    if len(form.get("items", ())) > 1 and not asset.fitted:
        subject = str(asset.station)
    context = {"form": form | {"asset": asset.id, "subject": subject}, "asset": asset, **more}
    return render(request, "procedures/record.html", context)


def annul(request: HttpRequest, entry: UUID) -> HttpResponse:
    found = find(request, Entry.objects.all(), uuid=entry)
    subject = f"{title_of(found)} № {found.number}: {subject_of(found)}"
    form = Form(request, AnnulmentInput, target=found)
    return form_page(form, back=found.get_absolute_url(), subject=subject)
