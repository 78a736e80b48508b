"""The cards in force, and the form for a unit's own."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.job_cards.cards import in_force, operations_of
from inspections.job_cards.inputs import JobCardInput
from inspections.job_cards.models import JobCard
from inspections.register.access import Access, in_scope
from inspections.register.models import Unit
from inspections.rules.names import fold
from inspections.rules.schema import Operation, Right
from inspections.rules.wording import source_text
from inspections.web.forms import Form, form_page
from inspections.web.inputs import labelled
from inspections.web.lists import Column, table
from inspections.web.requests import access_for


def cards_seen(access: Access) -> list[JobCard]:
    """With those of the units above, which hold in this person's too."""
    above = {int(id_) for held in access.appointments for id_ in held.unit.path.split("/") if id_}
    seen = Q(unit__in=above) | Q(id__in=in_scope(JobCard.objects.all(), access).values("id"))
    rows = JobCard.objects.filter(seen, procedure__in=list(access.rulebook.procedures))
    return in_force(rows.select_related("unit", "entry").order_by("id"), access.now)


def _table(access: Access, procedure: str, operations: dict[str, Operation]) -> dict[str, Any]:
    readings = access.rulebook.procedures[procedure].readings
    columns = [
        Column(_("Operation"), lambda each: each.label),
        Column(_("Trade"), lambda each: each.trade),
        Column(_("Reading to take"), lambda e: e.reading in readings and readings[e.reading].label),
    ]
    return table(columns, operations.values())


def job_cards(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    rulebook, may_add = access.rulebook, access.may(Right.REGISTER)
    own = [
        {
            "label": rulebook.procedures[card.procedure].label,
            "about": " · ".join(filter(None, (card.unit.name, card.type))),
            "is_required": card.is_required,
            "table": _table(access, card.procedure, operations_of(card)),
            "url": access.may(Right.REGISTER, card.unit)
            and reverse(
                "job-cards-edit",
                query={"procedure": card.procedure, "unit": card.unit_id, "type": card.type},
            ),
        }
        for card in cards_seen(access)
    ]
    bundled = [
        {
            "label": procedure.label,
            "about": "; ".join(
                sorted(
                    {
                        source_text(rulebook, each.source)
                        for each in operations.values()
                        if each.source
                    }
                )
            ),
            "is_required": procedure.spec.card_required,
            "table": _table(access, key, operations),
            "url": may_add and reverse("job-cards-edit", query={"procedure": key}),
        }
        for key, procedure in rulebook.procedures.items()
        if (operations := procedure.spec.operations)
    ]
    context = {
        "title": _("Job cards"),
        "groups": [(_("Own cards"), own), (_("Cards of the rules"), bundled)],
        "procedures": labelled(rulebook.procedures) if may_add else [],
    }
    return render(request, "job_cards/list.html", context)


def edit(request: HttpRequest) -> HttpResponse:
    access, asked = access_for(request), request.GET
    access.require(Right.REGISTER)
    procedures = access.rulebook.procedures
    key = asked.get("procedure", "")
    key = key if key in procedures else next(iter(access.rulebook.maintenance or procedures))
    units = in_scope(Unit.objects.all(), access, Right.REGISTER)
    unit, type_ = (
        asked.get("unit") or str(access.posts(Right.REGISTER)[0].unit_id),
        asked.get("type", ""),
    )
    same = (c for c in cards_seen(access) if (str(c.unit_id), c.procedure) == (unit, key))
    card = next((each for each in same if fold(each.type) == fold(type_)), None)
    operations = operations_of(card) if card else procedures[key].spec.operations
    form = Form(request, JobCardInput, fixed={"procedure": key})
    form.initial = {
        "unit": unit,
        "type": type_,
        "is_required": bool(card and card.is_required),
        "operations": [
            {"label": each.label, "trade": each.trade, "reading": each.reading}
            for each in operations.values()
        ],
    }
    form.options = {
        "procedure": None,
        "unit": [(each.id, each) for each in units],
        "operations.reading": labelled(procedures[key].readings),
    }
    return form_page(form, back=reverse("job-cards"), subject=procedures[key].label, is_wide=True)
