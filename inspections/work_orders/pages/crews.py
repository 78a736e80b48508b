from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.register.access import in_scope
from inspections.register.models import Unit
from inspections.rules.schema import Right
from inspections.web.filters import SearchOnly
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, link, list_page
from inspections.web.requests import access_for, find
from inspections.work_orders.crews import CREWS, workers_in
from inspections.work_orders.inputs import CrewInput
from inspections.work_orders.models import Crew
from inspections.work_orders.pages.common import choice_page, tabs


def crews(request: HttpRequest) -> HttpResponse:
    access = access_for(request)

    def name(crew: Crew) -> str:
        may_edit = access.may(Right.SUPERVISE, crew.unit)
        return link(reverse("crew-edit", args=[crew.id]), crew.name) if may_edit else crew.name

    return list_page(
        request,
        CREWS,
        title=_("Crews"),
        tabs=tabs(),
        columns=[
            Column(_("Crew"), name, "name"),
            Column(_("Unit"), lambda crew: crew.unit),
            Column(_("Members"), lambda crew: ", ".join(map(str, crew.members))),
            Column(_("In use"), lambda crew: _("yes") if crew.in_use else _("no")),
        ],
        filters=SearchOnly,
        add_url=reverse("crews-new") if access.may(Right.SUPERVISE) else "",
        empty=_("No crews yet. An order can go to a crew, or to one person."),
    )


def _form_page(request: HttpRequest, unit: Unit, crew: Crew | None) -> HttpResponse:
    access, members = access_for(request), crew.members if crew else []
    access.require(Right.SUPERVISE, unit)
    form = Form(request, CrewInput, target=crew)
    form.initial = {
        "unit": unit.id,
        "name": crew.name if crew else "",
        "members": [person.id for person in members],
        "in_use": not crew or crew.in_use,
    }
    offered = dict.fromkeys([*members, *workers_in(unit, access)])
    form.options = {"members": [(person.id, person) for person in offered]}
    return form_page(form, back=reverse("crews"), subject=unit)


def new(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.SUPERVISE)
    units = {str(u.id): u for u in in_scope(Unit.objects.all(), access, Right.SUPERVISE)}
    only = next(iter(units.values())) if len(units) == 1 else None
    if unit := units.get(request.GET.get("unit", ""), only):
        return _form_page(request, unit, None)
    return choice_page(request, CrewInput.title, "unit", _("Unit"), units.items())


def edit(request: HttpRequest, id: int) -> HttpResponse:
    crew = find(request, CREWS, id=id)
    return _form_page(request, crew.unit, crew)
