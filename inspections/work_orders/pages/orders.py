"""Work orders: the list, one order, and the forms that raise and change one."""

from typing import Any
from uuid import UUID, uuid4

from django.db.models import prefetch_related_objects
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.database.ordering import by_number
from inspections.defects.models import Defect
from inspections.journal.models import Entry
from inspections.register.access import Access, in_scope
from inspections.register.dates import time_text
from inspections.register.labels import asset_label, located_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, badge, link, list_page, table
from inspections.web.requests import access_for, find
from inspections.work_orders import filters, inputs
from inspections.work_orders.capacity import long_work_of
from inspections.work_orders.closing import belongs, subjects_of
from inspections.work_orders.hooks import PLANNING_HOOKS
from inspections.work_orders.labels import (
    ORDERS,
    form_for,
    job_text,
    new_order_url,
    order_columns,
    order_facts,
    order_rows,
)
from inspections.work_orders.models import OrderItem, WorkOrder
from inspections.work_orders.pages.common import assignee_options, choice_page, day_asked, tabs
from inspections.work_orders.shifts import Part, coming_night


def orders(request: HttpRequest) -> HttpResponse:
    may_add = access_for(request).may(Right.SUPERVISE)
    return list_page(
        request,
        ORDERS.order_by("day", "-shift", "id"),
        title=_("Work orders"),
        tabs=tabs(),
        columns=order_columns(),
        shown=order_rows,
        filters=filters.Orders,
        defaults={"state": "open"},
        add_url=new_order_url() if may_add else "",
        add_label=_("New work order"),
        empty=_("No open orders. Draft a month on the Plan page, or order work from an asset."),
    )


def order(request: HttpRequest, id: int) -> HttpResponse:
    access, order = access_for(request), find(request, ORDERS, id=id)
    form = Form(request, inputs.OrdersPrintInput)
    if request.method == "POST" and (printout := form.submit()):
        return redirect(printout)
    [row], may_record = order_rows([order], access), access.may(Right.RECORD, order.asset)
    prefetch_related_objects(row.items, "done_by", "asset__parent")

    def progress(item: OrderItem) -> str:
        if item.done_by and item.done_at:
            return link(item.done_by.get_absolute_url(), time_text(item.done_at))
        if not belongs(item.asset, order):
            return badge("recorded", _("No longer a part of it"))
        return (
            link(form_for(order, [item]), _("Record the work")) if row.form and may_record else "—"
        )

    columns = [
        Column(_("Asset"), lambda item: located_label(access.rulebook, item.asset)),
        Column(_("Done at"), progress),
    ]
    context = {
        "title": f"{_('Work order')} {order}",
        "row": row,
        "facts": order_facts(row),
        "items": table(columns, row.items) if row.parts else None,
        "source": order.defect or order.answers,
        "may_record": may_record,
        "may_change": order.is_open and access.may(Right.SUPERVISE, order.asset),
        "form": form,
        "print_id": uuid4(),
        "links": [each for hooks in PLANNING_HOOKS for each in hooks.order_links(order, access)],
    }
    return render(request, "work_orders/order.html", context, status=form.status)


def _id_asked(request: HttpRequest, name: str) -> int:
    text = request.GET[name]
    if not (text.isascii() and text.isdigit() and len(text) < 18):
        raise Http404
    return int(text)


def _asked_for(request: HttpRequest) -> WorkOrder | None:
    """An unsaved order for what the address names."""
    if "defect" in request.GET:
        defect = find(request, Defect.objects.all(), id=_id_asked(request, "defect"))
        return WorkOrder(asset=defect.asset, defect=defect)
    if "answers" in request.GET:
        try:
            uuid = UUID(request.GET["answers"])
        except ValueError:
            raise Http404 from None
        entry = find(request, Entry.objects.exclude(asset=None), uuid=uuid)
        return WorkOrder(asset=entry.asset, answers=entry)
    if request.GET.get("asset"):
        asset = find(request, Asset.objects.all(), id=_id_asked(request, "asset"))
        return WorkOrder(asset=Asset.objects.in_its_tree(asset))
    return None


def new(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.SUPERVISE)
    if (order := _asked_for(request)) is None:
        wholes = Asset.objects.filter(parent=None, status=Asset.Status.IN_SERVICE)
        rows = in_scope(wholes, access, Right.SUPERVISE).order_by("kind", *by_number())
        options = [(each.id, asset_label(access.rulebook, each)) for each in rows]
        return choice_page(request, inputs.WorkOrderInput.title, "asset", _("Asset"), options)
    asset, procedure = order.asset, request.GET.get("procedure", "")
    night = coming_night(access.now, access.metro)
    form = Form(request, inputs.WorkOrderInput, target=asset)
    form.initial = {
        "asset": asset.id,
        "defect": order.defect_id,
        "answers": order.answers and order.answers.uuid,
        "procedure": procedure,
        "parts": request.GET.getlist("parts"),
        "place": request.GET.get("place", ""),
        "day": max(day_asked(request, "day") or night.day, night.day),
        "shift": Part.DAY if procedure in long_work_of(asset.unit_id) else night.part,
        "priority": WorkOrder.Priority.NORMAL,
    }
    is_work = not (order.defect or order.answers)
    form.required = ["priority", *["procedure"] * is_work]
    form.options = assignee_options([asset], access) | (
        _work_options(asset, procedure, request.GET.getlist("parts"), access)
        if is_work
        else {"procedure": None}
    )
    return form_page(
        form,
        back=reverse("work-orders"),
        subject=located_label(access.rulebook, asset),
        note="" if is_work else job_text(order, access.rulebook),
    )


def _work_options(asset: Asset, chosen: str, parts: list[str], access: Access) -> dict[str, Any]:
    rulebook = access.rulebook
    suiting = {key: subjects_of(asset, key, rulebook) for key in rulebook.procedures}
    if parts and (own := [each for each in suiting.get(chosen, []) if each != asset]):
        named = [(each.id, asset_label(rulebook, each)) for each in own]
        return {"procedure": [(chosen, rulebook.procedures[chosen].label)], "parts": named}
    return {"procedure": [(k, rulebook.procedures[k].label) for k, own in suiting.items() if own]}


def _order_form_page(form: Form) -> HttpResponse:
    order, rulebook = form.target, access_for(form.request).rulebook
    access_for(form.request).require(Right.SUPERVISE, order.asset)
    subject = f"{order} {job_text(order, rulebook)} · {located_label(rulebook, order.asset)}"
    return form_page(form, back=order.get_absolute_url(), subject=subject)


def change(request: HttpRequest, id: int) -> HttpResponse:
    order = find(request, ORDERS, id=id)
    form = Form(
        request, inputs.OrderChangeInput, target=order, required=["day", "shift", "priority"]
    )
    form.initial = {
        name: getattr(order, name) for name in ("day", "shift", "priority", "place", "note")
    }
    form.initial = {**form.initial, "crew": order.crew_id, "person": order.person_id}
    options = assignee_options([order.asset], access_for(request))
    for name, current in (("crew", order.crew), ("person", order.person)):
        options[name] = list(
            dict([*options[name], *([(current.id, current)] if current else [])]).items()
        )
    form.options = options
    return _order_form_page(form)


def cancel(request: HttpRequest, id: int) -> HttpResponse:
    return _order_form_page(
        Form(request, inputs.OrderCancelInput, target=find(request, ORDERS, id=id))
    )
