"""The plan of a month: its calendar, draft, approval, capacity and report."""

from datetime import date, timedelta
from typing import Any
from uuid import uuid4

from django.core.paginator import Paginator
from django.forms import model_to_dict
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.planning import inputs
from inspections.planning.approval import plan_url
from inspections.planning.calendar import calendar_of, days_of_month
from inspections.planning.grid import Grid
from inspections.planning.models import Draft
from inspections.planning.month import MonthPlan, PlanState, month_plan
from inspections.planning.needs import wholes_in
from inspections.planning.report import report_of, report_tables
from inspections.register.access import Access
from inspections.register.dates import date_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Unit
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, link, table
from inspections.web.months import month_asked, month_links, month_text
from inspections.web.requests import access_for
from inspections.work_orders.hooks import fleet_of
from inspections.work_orders.inputs import CapacityInput, OrdersChangeInput
from inspections.work_orders.labels import work_text
from inspections.work_orders.models import Capacity, WorkOrder
from inspections.work_orders.pages.common import day_asked, tabs, unit_asked

ON_A_PAGE, WEEK = 40, timedelta(days=7)
LOOKS = {
    PlanState.NONE: "recorded",
    PlanState.DRAFT: "incomplete",
    PlanState.AWAITING: "awaiting",
    PlanState.APPROVED: "signed",
    PlanState.CHANGED: "incomplete",
}


def _unit(request: HttpRequest) -> Unit:
    if (unit := unit_asked(request)[0]) is None:
        raise Http404
    return unit


def _hidden(unit: Unit, month: date) -> dict[str, Any]:
    return {"id": uuid4(), "unit": unit.id, "month": f"{month:%Y-%m}"}


def plan(request: HttpRequest) -> HttpResponse:
    access, (unit, controls) = access_for(request), unit_asked(request)
    context: dict[str, Any] = {"title": _("Plan"), "tabs": tabs()}
    if unit is None:
        return render(request, "work_orders/no_assets.html", context)
    is_move = "orders" in request.POST
    form = Form(request, OrdersChangeInput if is_move else inputs.PlanDraftInput)
    if request.method == "POST":
        access.require(Right.SUPERVISE, unit)
        if result := form.submit():
            return redirect(request.get_full_path() + (f"#order-{result[0].id}" if is_move else ""))
    week = day_asked(request, "week")
    month = week.replace(day=1) if week else month_asked(request)
    found = month_plan(unit, month)
    context |= _period(unit, month, week, access) | _standing(found, access)
    context |= {
        "unit": unit,
        "filters": controls,
        "kept": {"week": str(week)} if week else {"month": f"{month:%Y-%m}"},
        "errors": form.all_errors,
    }
    if not context["is_drafting"]:
        context |= _grid(request, unit, context["days"], is_week=bool(week))
    return render(request, "planning/plan.html", context, status=form.status)


def _period(unit: Unit, month: date, week: date | None, access: Access) -> dict[str, Any]:
    def week_url(day: date) -> str:
        return reverse("plan", query={"unit": unit.id, "week": str(day)})

    if week:
        days = [week + timedelta(n - week.weekday()) for n in range(WEEK.days)]
        return {
            "days": days,
            "period": f"{days[0]:%d.%m} – {date_text(days[-1])}",
            "earlier": week_url(week - WEEK),
            "later": week_url(week + WEEK),
            "other_view": (_("Month"), plan_url(unit.id, month)),
        }
    days = days_of_month(month)
    return {
        "days": days,
        "period": month_text(month),
        "earlier": plan_url(unit.id, month - timedelta(1)),
        "later": plan_url(unit.id, days[-1] + timedelta(1)),
        "other_view": (_("Week"), week_url(access.today if access.today in days else month)),
    }


def _standing(found: MonthPlan, access: Access) -> dict[str, Any]:
    unit, month, draft = found.unit, found.month, found.draft
    return {
        "plan": found,
        "month": month_text(month),
        "look": LOOKS[found.state],
        "is_drafting": draft and draft.state == Draft.State.WAITING,
        "misfits": _misfits(draft, access) if draft and draft.misfits else None,
        "changes": _changes(found.unagreed, access)
        if found.is_approved and found.unagreed
        else None,
        "may_change": access.may(Right.SUPERVISE, unit),
        "lacks_capacity": not Capacity.objects.filter(unit=unit).exists(),
        "hidden": _hidden(unit, month),
        "urls": {
            name: plan_url(unit.id, month, f"plan-{name}")
            for name in ("propose", "report", "capacity")
        },
    }


def _grid(request: HttpRequest, unit: Unit, days: list[date], *, is_week: bool) -> dict[str, Any]:
    access = access_for(request)
    wholes, grid = list(wholes_in(unit, access.metro)), Grid(unit, access)
    page = Paginator(wholes, ON_A_PAGE).get_page(request.GET.get("page"))
    calendar = calendar_of(unit, wholes, list(page), days, access)
    return {
        "rows": grid.rows(calendar),
        "loads": grid.loads(calendar.load),
        "page": page,
        "is_week": is_week,
        "today": access.today,
    }


def _misfits(draft: Draft, access: Access) -> dict[str, Any]:
    assets = Asset.objects.in_bulk({each["asset"] for each in draft.misfits})
    reasons = {
        "no_room": _("No shift has room in time."),
        "overdue": _("It was already due or overdue."),
        "before": _("It is needed before this month, and is not ordered."),
    }

    def day(text: str | None) -> str:
        return date_text(date.fromisoformat(text)) if text else "—"

    columns = [
        Column(_("Asset"), lambda each: asset_label(access.rulebook, assets[each["asset"]])),
        Column(_("Work"), lambda each: work_text(each["procedure"], access.rulebook)),
        Column(_("Needed by"), lambda each: day(each["by"])),
        Column(_("Placed on"), lambda each: day(each["placed_on"])),
        Column(_("Reason"), lambda each: reasons[each["why"]]),
    ]
    return table(
        columns, sorted(draft.misfits, key=lambda e: (list(reasons).index(e["why"]), e["by"]))
    )


def _changes(orders: list[WorkOrder], access: Access) -> dict[str, Any]:
    def now(order: WorkOrder) -> object:
        return (
            f"{order.State.CANCELLED.label}: {order.cancel_reason}"
            if order.cancelled_at
            else str(order.when)
        )

    columns = [
        Column(
            _("Work order"),
            lambda o: link(o.get_absolute_url(), f"{o} {work_text(o.procedure, access.rulebook)}"),
        ),
        Column(_("Asset"), lambda order: asset_label(access.rulebook, order.whole)),
        Column(_("In the approved plan"), lambda order: str(order.agreed or "")),
        Column(_("Now"), now),
    ]
    return table(columns, orders)


def propose(request: HttpRequest) -> HttpResponse:
    access, unit, month = access_for(request), _unit(request), month_asked(request)
    access.require(Right.SUPERVISE, unit)
    found = month_plan(unit, month)
    form = Form(request, inputs.PlanProposalInput, initial=_hidden(unit, month))
    form.fixed = {"seen": found.fingerprint}
    form.required, form.options = (["reason"], {}) if found.is_approved else ([], {"reason": None})
    return form_page(
        form,
        back=plan_url(unit.id, month),
        subject=f"{unit} · {month_text(month)}",
        template="planning/propose.html",
        note=_("Orders to agree: %(n)s.") % {"n": len(found.unagreed)},
        changes=_changes(found.unagreed, access) if found.is_approved else None,
        is_wide=found.is_approved,
    )


def capacity(request: HttpRequest) -> HttpResponse:
    unit = _unit(request)
    access_for(request).require(Right.SUPERVISE, unit)
    own = Capacity.objects.filter(unit=unit).first() or Capacity(unit=unit)
    form = Form(request, CapacityInput, initial=model_to_dict(own))
    if fleet_of(unit) is None:
        form.options = {"in_service": None, "weekend_in_service": None}
    return form_page(form, back=plan_url(unit.id, month_asked(request)), subject=unit)


def report(request: HttpRequest) -> HttpResponse:
    access, unit, month = access_for(request), _unit(request), month_asked(request)
    form = Form(request, inputs.PlanPrintInput)
    if request.method == "POST" and (printout := form.submit()):
        return redirect(printout)
    context = month_links(month) | report_tables(report_of(unit, month, access), access)
    context |= {
        "title": _("Plan against done"),
        "unit": unit,
        "plan_url": plan_url(unit.id, month),
        "form": form,
        "hidden": _hidden(unit, month),
    }
    return render(request, "planning/report.html", context, status=form.status)
