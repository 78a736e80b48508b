from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections import plugins
from inspections.attachments.attaching import may_attach
from inspections.attachments.models import Attachment
from inspections.journal import filters
from inspections.journal.describing import time_text, title_of
from inspections.journal.explaining import explain_defect
from inspections.journal.findings import variant_of
from inspections.journal.inputs.defects import LiftInput, RepairInput
from inspections.journal.inputs.entries import MAX_BATCH
from inspections.journal.locations import ruler_of
from inspections.journal.models import Defect, Entry, Hold
from inspections.journal.models.entries import INSPECTION
from inspections.journal.pages.columns import defect_columns, entry_columns, verdict_badge
from inspections.journal.remeasuring import places_to_remeasure, remeasurement_problem
from inspections.register.labels import asset_label, located_label
from inspections.rules.schema import Right
from inspections.rules.spans import Span, millimetres
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Input
from inspections.web.lists import list_page, table
from inspections.web.requests import access_for, find

DEFECTS = Defect.objects.select_related("entry", "asset__parent", "asset__unit")
LOOKED_AT = 20


def defects(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    return list_page(
        request,
        DEFECTS.order_by("-id"),
        title=_("Defects"),
        columns=defect_columns(access.rulebook, access.today),
        filters=filters.Defects,
        defaults={"state": "open"},
        empty=_("No open defects. To report a fault, open its asset."),
    )


def defect(request: HttpRequest, id: int) -> HttpResponse:
    access, defect = access_for(request), find(request, DEFECTS, id=id)
    actions = Entry.objects.filter(defect=defect)
    history = Entry.objects.with_state().filter(
        Q(id__in=defect.findings.values("entry"))
        | Q(id__in=actions.values("id"))
        | Q(id__in=actions.values("refers_to"))
        | Q(id=defect.closed_by_id)
    )
    ruler, peak = ruler_of(defect.asset, access.rulebook), defect.peak_mm
    context = {
        "defect": defect,
        "peak": ruler and peak and defect.measured and ruler.text(Span(peak, peak)),
        **explain_defect(defect),
        "severity": verdict_badge(defect.severity),
        "subject": located_label(access.rulebook, defect.asset),
        "is_late": defect.repair_by < access.today,
        "closed_as": title_of(defect.closed_by) if defect.closed_by else "",
        "pending": actions.filter(pending__isnull=False).last(),
        "history": table(entry_columns(), history.order_by("id")),
        "more": [link for offer in plugins.defect_actions for link in offer(access, defect)],
        "attachments": Attachment.objects.filter(
            Q(defect=defect) | Q(defect=None, entry__in=history.values("id"))
        ),
        "may_attach": may_attach(access, defect.entry),
        "may_record": access.may(Right.RECORD, defect.asset),
        "scrapped": asset_label(access.rulebook, defect.asset),
        "may_supervise": access.may(Right.SUPERVISE, defect.asset),
    }
    return render(request, "journal/defect.html", context)


def _subject(defect: Defect) -> str:
    return f"{defect.asset}: {explain_defect(defect)['text']}"


def act_on_defect(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    defect = find(request, DEFECTS, id=id)
    form = Form(request, input_class, target=defect, fixed={"seen": defect.fingerprint})
    return form_page(form, back=defect.get_absolute_url(), subject=_subject(defect))


def repair(request: HttpRequest, id: int) -> HttpResponse:
    defect = find(request, DEFECTS, id=id)
    if defect.closed_by_id and request.method == "GET":
        return redirect(defect)
    later = Entry.objects.with_state().filter(
        asset=defect.asset,
        kind__in=[INSPECTION, *plugins.remeasurers],
        performed_at__gt=defect.found_at,
    )
    if defect.span:
        near = defect.span.widened(millimetres(access_for(request).rulebook.settings.longest_gap_m))
        later = later.filter(details__span__0__lte=near.end, details__span__1__gte=near.start)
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
        # A fault found at maintenance needs only the inspection within it again.
        rulebook = access_for(request).rulebook
        base = rulebook.procedures.get(defect.family)
        in_base = base and base.check(defect.check_key, defect.side)
        address = [defect.asset_id, defect.family if in_base else defect.entry.procedure]
        places = [defect.place] if defect.place else []
        if defect.span and (ruler := ruler_of(defect.asset, rulebook)):
            places = [ruler.text(span) for span in places_to_remeasure(defect, rulebook)]
        query = {**back, "place": places[:MAX_BATCH], "check": defect.check_key}
        query |= {"only": str(defect.asset_id), "run": defect.variant}
        measure_url = reverse("record", args=address, query=query)
        restoring = [
            (procedure.label, reverse("record", args=[defect.asset_id, key], query=back))
            for key in rulebook.family(defect.family)
            if (procedure := rulebook.procedures[key]).spec.restores
        ]
    return form_page(
        form,
        back=defect.get_absolute_url(),
        subject=_subject(defect),
        template="journal/repair.html",
        measure_url=measure_url,
        restoring=restoring,
        must_measure=defect.needs_reading and not usable,
        last_problem=next(iter(problems.values()), None),
    )


def lift_hold(request: HttpRequest, id: int) -> HttpResponse:
    hold = find(request, Hold.objects.all(), id=id)
    subject = f"{asset_label(access_for(request).rulebook, hold.asset)}: {hold.entry.remark}"
    form = Form(request, LiftInput, target=hold)
    return form_page(form, back=hold.asset.get_absolute_url(), subject=subject)
