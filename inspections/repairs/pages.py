"""The forms that close a defect or give it more time."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from inspections.defects.columns import DEFECTS
from inspections.defects.findings import variant_of
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.defects.remeasurement import (
    remeasurement_problem,
    survey_kinds,
)
from inspections.journal.labels import title_of
from inspections.journal.locations import locator_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.procedures.forms import colleagues_of
from inspections.register.dates import time_text
from inspections.repairs.inputs import RepairInput
from inspections.repairs.repairs import remeasurement_url
from inspections.repairs.systems import system_of
from inspections.rules.spans import millimetres
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Input
from inspections.web.requests import access_for, find

LOOKED_AT = 20


def _subject(defect: Defect) -> str:
    return f"{defect.asset}: {explain_defect(defect)['text']}"


def defect_action_page(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    defect = find(request, DEFECTS, id=id)
    form = Form(request, input_class, target=defect, fixed={"seen": defect.fingerprint})
    return form_page(form, back=defect.get_absolute_url(), subject=_subject(defect))


def repair(request: HttpRequest, id: int) -> HttpResponse:
    defect = find(request, DEFECTS, id=id)
    if defect.closed_by_id and request.method == "GET":
        return redirect(defect)
    later = Entry.objects.with_state().filter(
        asset=defect.asset,
        kind__in=[INSPECTION, *survey_kinds()],
        performed_at__gt=defect.found_at,
    )
    if defect.span:
        near = defect.span.widened(millimetres(access_for(request).rulebook.settings.longest_gap_m))
        later = later.meeting(near)
    recent = later.order_by("-id")[:LOOKED_AT]
    latest = {(e.sheet, variant_of(e, with_place=False)): e for e in recent}.values()
    problems = {entry: remeasurement_problem(defect, entry) for entry in latest}
    usable = [
        (entry.uuid, f"{title_of(entry)} № {entry.number}, {time_text(entry.performed_at)}")
        for entry, problem in problems.items()
        if problem is None
    ]
    form = Form(request, RepairInput, target=defect, options={"remeasurement": None})
    measure_url, restoring, back = "", [], {"next": request.path}
    if defect.needs_reading:
        form.options = {"remeasurement": usable}
        form.initial = {"remeasurement": usable[0][0] if usable else ""}
        rulebook = access_for(request).rulebook
        locator = locator_of(defect.asset, rulebook)
        measure_url = f"{remeasurement_url(defect, rulebook, locator)}&{urlencode(back)}"
        restoring = [
            (procedure.label, reverse("record", args=[defect.asset_id, key], query=back))
            for key in rulebook.family(defect.family)
            if (procedure := rulebook.procedures[key]).spec.restores
        ]
    access = access_for(request)
    form.options = {**form.options, "crew": colleagues_of(access) or None}
    form.initial = {**form.initial, "system": system_of(defect, access.rulebook)}
    if not access.rulebook.contents.systems:  # rules from before these lists
        form.options = {**form.options, **dict.fromkeys(("system", "cause", "action"))}
    return form_page(
        form,
        back=defect.get_absolute_url(),
        subject=_subject(defect),
        template="repairs/repair.html",
        measure_url=measure_url,
        restoring=restoring,
        must_measure=defect.needs_reading and not usable,
        last_problem=next(iter(problems.values()), None),
    )
