from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from inspections.attachments.attaching import may_attach
from inspections.attachments.models import Attachment
from inspections.defects import filters
from inspections.defects.columns import DEFECTS, defect_columns
from inspections.defects.labels import explain_defect
from inspections.journal.columns import entry_columns, verdict_badge
from inspections.journal.labels import title_of
from inspections.journal.locations import locator_of
from inspections.journal.models import Entry
from inspections.page_hooks import PAGE_HOOKS
from inspections.register.labels import asset_label, located_label
from inspections.rules.schema import Right
from inspections.rules.spans import Span
from inspections.web.lists import list_page, table
from inspections.web.requests import access_for, find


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
    locator, peak = locator_of(defect.asset, access.rulebook), defect.peak_mm
    context = {
        "defect": defect,
        "peak": locator and peak and defect.measured and locator.text(Span(peak, peak)),
        **explain_defect(defect),
        "severity": verdict_badge(defect.severity),
        "subject": located_label(access.rulebook, defect.asset),
        "is_late": defect.repair_by < access.today,
        "closed_as": title_of(defect.closed_by) if defect.closed_by else "",
        "pending": actions.filter(pending__isnull=False).last(),
        "history": table(entry_columns(), history.order_by("id")),
        "more": [link for each in PAGE_HOOKS for link in each.defect_actions(access, defect)],
        "attachments": Attachment.objects.filter(
            Q(defect=defect) | Q(defect=None, entry__in=history.values("id"))
        ),
        "may_attach": may_attach(access, defect.entry),
        "may_record": access.may(Right.RECORD, defect.asset),
        "scrapped": asset_label(access.rulebook, defect.asset),
        "may_supervise": access.may(Right.SUPERVISE, defect.asset),
    }
    return render(request, "pages/defect.html", context)
