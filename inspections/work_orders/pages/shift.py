"""One shift's orders, to hand out and print together."""

from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.register.access import Access
from inspections.register.models import Unit
from inspections.rules.errors import Problem
from inspections.rules.schema import Right
from inspections.web.forms import Form
from inspections.web.requests import access_for
from inspections.work_orders import inputs
from inspections.work_orders.labels import ORDERS, order_rows
from inspections.work_orders.models import OPEN, WorkOrder
from inspections.work_orders.own_orders import in_turn
from inspections.work_orders.pages.common import assignee_options, day_asked, tabs, unit_asked
from inspections.work_orders.shifts import Part, Shift, shift_at

HANDED_OUT = ("crew", "person", "place")


def shift_url(shift: Shift, unit: int) -> str:
    return reverse("shift", query={"unit": unit, "day": str(shift.day), "shift": str(shift.part)})


def _shift_asked(request: HttpRequest) -> Shift:
    access, day = access_for(request), day_asked(request, "day")
    if day and request.GET.get("shift") in Part.values:
        return Shift(day, request.GET["shift"])
    return shift_at(access.now, access.metro)


def _orders_of(shift: Shift, unit: Unit, access: Access) -> list[WorkOrder]:
    """The shift that is on also has what earlier ones have left undone."""
    own = Q(day=shift.day, shift=shift.part, cancelled_at=None)
    if shift == shift_at(access.now, access.metro):
        own |= OPEN & Q(is_draft=False, day__lte=shift.day)
    rows = ORDERS.filter(own, asset__unit=unit)
    return in_turn([order for order in rows if order.when.rank <= shift.rank])


def _hand_out(form: Form) -> Any:
    """Choosing a crew or a person takes the orders from whoever had them."""
    sent, data = form.request.POST, QueryDict(mutable=True)
    data.setlist("orders", sent.getlist("orders"))
    if sent.get("crew") or sent.get("person"):
        data.update({name: sent.get(name, "") for name in ("crew", "person")})
    elif not sent.get("place"):
        form.is_bound, form.problems = True, [Problem("crew", _("Choose a crew or a person."))]
        return None
    data.update({"place": sent["place"]} if sent.get("place") else {})
    return form.submit(data)


def shift_page(request: HttpRequest) -> HttpResponse:
    access, shift, (unit, controls) = (
        access_for(request),
        _shift_asked(request),
        unit_asked(request),
    )
    context: dict[str, Any] = {"title": _("This shift"), "tabs": tabs()}
    if unit is None:
        return render(request, "work_orders/no_assets.html", context)
    may_change = access.may(Right.SUPERVISE, unit)
    form = Form(request, inputs.OrdersChangeInput)
    form.options = assignee_options([unit], access) if may_change else {}
    if "print" in request.POST:
        printing = Form(request, inputs.OrdersPrintInput)
        if printout := printing.submit():
            return redirect(printout)
        form.is_bound, form.problems, form.refusal = True, printing.problems, printing.refusal
    elif request.method == "POST":
        access.require(Right.SUPERVISE, unit)
        if changed := _hand_out(form):
            messages.success(request, _("Orders handed out: %(n)s.") % {"n": len(changed)})
            return redirect(shift_url(shift, unit.id))
    rows = order_rows(_orders_of(shift, unit, access), access)
    free = [str(row.order.uuid) for row in rows if row.order.is_open and not row.assignee]
    fields = {control.name: control for control in form.controls} if may_change else {}
    context |= {
        "shift": shift,
        "earlier": shift_url(shift.previous, unit.id),
        "later": shift_url(shift.next, unit.id),
        "filters": controls,
        "kept": {"day": str(shift.day), "shift": shift.part},
        "rows": [(row, str(row.order.uuid)) for row in rows],
        "ticked": request.POST.getlist("orders") if request.method == "POST" else free,
        "form": form,
        "order_errors": [p.message for p in form.problems if p.field == "orders"],
        "controls": [fields[name] for name in HANDED_OUT if name in fields],
        "print_id": uuid4(),
    }
    return render(request, "work_orders/shift.html", context, status=form.status)
