"""Units, people, lines, stations and instruments."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inspections.administration import filters, inputs
from inspections.imports.exporting import register_sheet
from inspections.register.change_log import change_text, record_text
from inspections.register.dates import date_text, time_text
from inspections.register.models import Change, Instrument, Line, Person, Station, Unit
from inspections.rules.schema import Right
from inspections.rules.wording import value_text
from inspections.web.filters import OnLine, SearchOnly
from inspections.web.forms import Form, form_page
from inspections.web.inputs import RecordInput, labelled
from inspections.web.lists import Column, badge, link, list_page, table
from inspections.web.requests import access_for, find


def _register_list(
    request: HttpRequest, name: str, right: Right, rows: QuerySet[Any], *more: Column, **page: Any
) -> HttpResponse:
    may_edit = access_for(request).may(right)

    def named(row: Any) -> object:
        if name == "person":
            return link(reverse("person", args=[row.id]), row)
        return _with_state(
            link(reverse(f"{name}-edit", args=[row.id]), row) if may_edit else row, row
        )

    return list_page(
        request,
        rows,
        columns=[
            Column(capfirst(rows.model._meta.get_field("name").verbose_name), named, "name"),
            *more,
        ],
        add_url=reverse(f"{name}-add") if may_edit else "",
        template="administration/list.html",
        **page,
    )


def _with_state(shown: object, row: Any) -> object:
    if not getattr(row, "awaits_signature", False):
        return shown
    return format_html("{} {}", shown, badge("awaiting", _("Awaiting signature")))


def _validity(last_day: date | None, today: date) -> str:
    if last_day is None:
        return "—"
    return badge("unfit" if last_day < today else "fit", date_text(last_day))


def units(request: HttpRequest) -> HttpResponse:
    return _register_list(
        request,
        "unit",
        Right.ADMINISTER,
        Unit.objects.select_related("parent"),
        Column(_("Part of"), lambda unit: unit.parent, "parent__name"),
        title=_("Units"),
        exporter=partial(register_sheet, "units"),
        filters=SearchOnly,
        empty=_("You hold no post yet. Ask your administrator."),
    )


def people(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    names = dict(labelled(access.rulebook.posts))

    def posts(person: Person) -> str:
        held = (a for a in person.appointments.all() if (a.ends_on or date.max) >= access.today)
        return ", ".join(str(names.get(a.post, a.post)) for a in held)

    return _register_list(
        request,
        "person",
        Right.ADMINISTER,
        Person.objects.select_related("unit").prefetch_related("appointments"),
        Column(_("Posts"), posts),
        Column(_("Unit"), lambda person: person.unit, "unit__name"),
        Column(_("Login"), lambda p: p.username if p.is_active else _("closed"), "username"),
        title=_("People"),
        exporter=partial(register_sheet, "people"),
        filters=filters.InUnit,
        empty=_("You hold no post yet. Ask your administrator."),
    )


def person(request: HttpRequest, id: int) -> HttpResponse:
    access, person = access_for(request), find(request, Person.objects.all(), id=id)
    may_edit, contents = access.may(Right.ADMINISTER, person.unit), access.rulebook.contents

    def named(route: str, section: Any, attribute: str) -> Callable[[Any], object]:
        def cell(row: Any) -> object:
            label = dict(labelled(section)).get(getattr(row, attribute), getattr(row, attribute))
            shown = link(reverse(route, args=[row.id]), label) if may_edit else label
            return _with_state(shown, row)

        return cell

    def reach(held: Any) -> str:
        kind = dict(labelled(contents.kinds)).get(held.kind)
        return ", ".join(map(str, filter(None, (held.line, held.station, kind))))

    posts = [
        Column(_("Post"), named("appointment-edit", contents.posts, "post")),
        Column(_("Unit"), lambda held: held.unit),
        Column(_("Also reaches"), reach),
        Column(_("From"), lambda held: date_text(held.starts_on)),
        Column(_("To"), lambda held: _validity(held.ends_on, access.today)),
    ]
    certificates = [
        Column(_("Certificate"), named("certificate-edit", contents.certificates, "kind")),
        Column(_("Number"), lambda held: held.number),
        Column(_("From"), lambda held: date_text(held.issued_on)),
        Column(_("To"), lambda held: _validity(held.expires_on, access.today)),
    ]
    context = {
        "person": person,
        "may_edit": may_edit,
        "posts": table(posts, person.appointments.select_related("unit", "line", "station")),
        "certificates": table(certificates, person.certificates.all()),
    }
    return render(request, "administration/person.html", context)


def lines(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    rulebook, may_change = access.rulebook, access.may(Right.REGISTER, Unit.head())

    def fact_column(key: str) -> Column:
        def cell(line: Line) -> object:
            value = line.passport.get(key)
            text = (
                _("not set") if value is None else value_text(rulebook, rulebook.facts[key], value)
            )
            return link(reverse("line-passport", args=[line.id]), text) if may_change else text

        return Column(rulebook.facts[key].label, cell)

    return _register_list(
        request,
        "line",
        Right.ADMINISTER,
        Line.objects.all(),
        *map(fact_column, rulebook.contents.line_facts),
        title=_("Lines"),
        filters=SearchOnly,
        empty=_("No lines yet. An administrator adds them."),
    )


def stations(request: HttpRequest) -> HttpResponse:
    return _register_list(
        request,
        "station",
        Right.ADMINISTER,
        Station.objects.select_related("line"),
        Column(_("Line"), lambda station: station.line, "line__name"),
        title=_("Stations"),
        exporter=partial(register_sheet, "stations"),
        filters=OnLine,
        empty=_("No stations yet. An administrator adds a line, then its stations."),
    )


def instruments(request: HttpRequest) -> HttpResponse:
    today = access_for(request).today
    return _register_list(
        request,
        "instrument",
        Right.REGISTER,
        Instrument.objects.select_related("unit"),
        Column(_("Unit"), lambda instrument: instrument.unit, "unit__name"),
        Column(
            _("Calibrated until"),
            lambda i: _validity(i.calibrated_until, today) if i.in_use else _("not in use"),
            "calibrated_until",
        ),
        title=_("Instruments"),
        filters=filters.InUnit,
        empty=_("No instruments yet. Add your gauges: a measurement clears nothing without one."),
    )


def changes(request: HttpRequest) -> HttpResponse:
    rulebook = access_for(request).rulebook
    return list_page(
        request,
        Change.objects.select_related("by").order_by("-id"),
        title=_("Changes"),
        columns=[
            Column(_("Record"), record_text, "record"),
            Column(_("Change"), lambda change: change_text(change, rulebook)),
            Column(_("By"), lambda change: change.by, "by__name"),
            Column(_("When"), lambda change: time_text(change.at), "at"),
        ],
        filters=filters.Changes,
        empty=_("Changes to the register will be listed here."),
        template="administration/list.html",
    )


def edit(
    request: HttpRequest, input_class: type[RecordInput], listed_at: str, id: int | None = None
) -> HttpResponse:
    access, model = access_for(request), input_class.model()
    record = find(request, model.objects.all(), id=id) if id else None
    form = Form(request, input_class, instance=record)
    if not getattr(record, "authenticator_key", ""):
        form.options = {"drop_authenticator": None}
    if record is None:
        form.initial = {"is_active": True, "in_use": True, "starts_on": access.today}
        form.required = ("parent",)
        form.passport_keys = access.rulebook.contents.line_facts
    return form_page(form, back=reverse(listed_at), subject=record or "")


def edit_of_person(
    request: HttpRequest, input_class: type[RecordInput], id: int | None = None, person: int = 0
) -> HttpResponse:
    """A post or a certificate."""
    record = find(request, input_class.model().objects.all(), id=id) if id else None
    holder = record.person if record else find(request, Person.objects.all(), id=person)
    form = Form(request, input_class, instance=record, options={"person": None})
    if record is None:
        today = access_for(request).today
        form.initial = {"person": holder.id, "unit": holder.unit_id, "starts_on": today}
    return form_page(form, back=reverse("person", args=[holder.id]), subject=holder)


def settings(request: HttpRequest) -> HttpResponse:
    form = Form(request, inputs.MetroInput, instance=access_for(request).metro)
    return form_page(form, back=reverse("units"))
