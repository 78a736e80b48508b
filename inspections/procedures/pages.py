"""The forms for an inspection, a fault and an annulment."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from inspections.journal.forms import entry_being_corrected, load_asset
from inspections.journal.kinds import kind_of
from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry
from inspections.procedures.annulment import annullable_on, sheet_of
from inspections.procedures.forms import describe_fault_form, describe_form, describe_setting
from inspections.procedures.inputs import AnnulmentInput
from inspections.procedures.inspection import InspectionEntry
from inspections.register.access import in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.requests import access_for, find
from inspections.web.returning import own_address, way_back


def record(request: HttpRequest, id: int, procedure: str) -> HttpResponse:
    access = access_for(request)
    asset = load_asset(request, id)
    access.require(Right.RECORD, asset)
    old, only = entry_being_corrected(request, asset), request.GET.getlist("only")
    if (form := describe_form(asset, procedure, access, old, only)) is None:
        raise Http404
    form["next"], form["back"] = own_address(request, "next"), way_back(request)
    form["is_round"] = bool(form["next"] and request.GET.get("round"))
    if old:
        form["corrects"] = {
            "id": old.uuid,
            "readings": old.readings,
            "instrument": old.instrument_id,
            "place": old.place,
            "card": _card_of(old, access.person),
            "performed_local": f"{timezone.localtime(old.performed_at):%Y-%m-%dT%H:%M}",
        }
    roles = access.rulebook.procedures[procedure].spec.signers
    signers = [access.rulebook.roles[role].label for role in roles]
    return _form_page(request, form, asset, title=form["procedure"]["label"], signers=signers)


def _card_of(old: Entry, corrector: Person) -> dict[str, Any]:
    """As the form keeps a job card: who did each operation, or "" for this person."""
    if old.kind != InspectionEntry.key:
        return {"done": {}, "hours": ""}
    details = InspectionEntry(old).details
    done = {each.key: each.by.id for each in details.operations if each.by}
    return {
        "done": {key: "" if id_ == corrector.id else id_ for key, id_ in done.items()},
        "names": {each.by.id: each.by.name for each in details.operations if each.by},
        "hours": details.labour_hours or "",
    }


def report_fault(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    access.require(Right.REPORT, asset)
    fault = describe_fault_form()
    form = describe_setting(access) | {"fault": fault, "back": way_back(request)}
    return _form_page(request, form, asset, title=fault["title"])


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
    is_whole = bool(request.POST.get("whole_sheet") or request.GET.get("whole_sheet"))
    on_sheet = sheet_of(found).order_by("id")
    entries = annullable_on(in_scope(on_sheet, access_for(request))) if is_whole else [found]
    form = Form(request, AnnulmentInput, target=found, options={"whole_sheet": None})
    form.fixed = {"whole_sheet": "true" if is_whole else ""}
    return form_page(
        form,
        back=found.get_absolute_url(),
        template="procedures/annul.html",
        entries=[f"{title_of(each)} № {each.number}: {subject_of(each)}" for each in entries],
        why_not="" if is_whole else kind_of(found).why_not_annulled(),
    )
