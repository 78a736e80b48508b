"""The overview on a page and in print."""

from collections.abc import Mapping
from datetime import date, datetime
from itertools import pairwise
from typing import Any
from uuid import UUID, uuid4

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.overview.figures import AGES, Overview, Tally, overview_of
from inspections.overview.lists import deadline_tabs
from inspections.printouts.inputs import PrintInput
from inspections.printouts.models import Printout
from inspections.printouts.requesting import request_printout
from inspections.register.access import Access, access_of, in_scope
from inspections.register.models import Person, Unit
from inspections.web.forms import Control, Form
from inspections.web.inputs import Input, ScopedKey
from inspections.web.lists import Column, badge, table
from inspections.web.months import Month, month_asked, month_links, month_text
from inspections.web.requests import access_for


def print_report(
    *, id: UUID, month: date, author: Person, now: datetime, unit: Unit | None = None
) -> Printout:
    terms = {"month": str(month), "unit": unit and unit.id}
    title = _("Monthly report: %(month)s") % {"month": month_text(month)}
    return request_printout(id, access_of(author, now), "report", terms, title)


class MonthInput(Input):
    month = Month()
    unit = ScopedKey(queryset=Unit.objects.all(), required=False, allow_null=True)

    def create(self, validated_data: dict[str, Any]) -> Any:
        return overview_of(validated_data["month"], validated_data.get("unit"), self.access)


class MonthlyReportInput(PrintInput, MonthInput):
    title, write = gettext_lazy("Print the monthly report"), print_report


def _share(tally: Tally) -> str:
    done = tally.on_time + tally.late
    return f"{100 * tally.on_time // done} %" if done else ""


def _tables(found: Overview) -> dict[str, Any]:
    def tallies(heading: str, rows: list[Tally]) -> dict[str, Any]:
        columns = [
            Column(heading, lambda row: row.name),
            Column(_("On time"), lambda row: str(row.on_time)),
            Column(_("Late"), lambda row: str(row.late)),
            Column(_("Share on time"), _share),
            Column(
                _("Overdue now"), lambda row: badge("overdue", row.overdue) if row.overdue else "0"
            ),
        ]
        return table(columns, rows)

    def aged(index: int, label: str) -> Column:
        return Column(_("Open %(n)s d") % {"n": label}, lambda row: str(row.open_by_age[index]))

    ages = [f"{low + 1}–{high}" for low, high in pairwise((-1, *AGES))] + [f"> {AGES[-1]}"]
    defects = [
        Column(_("Unit"), lambda row: row.name),
        Column(_("Found"), lambda row: str(row.found)),
        Column(_("Put right"), lambda row: str(row.repaired)),
        *(aged(index, label) for index, label in enumerate(ages)),
        Column(_("Past the repair date"), lambda row: str(row.past_repair_date)),
    ]
    return {
        "total": found.total,
        "share": _share(found.total),
        "parts": [
            (_("By unit"), tallies(_("Unit"), found.units)),
            (_("By kind of work"), tallies(_("Work"), found.work)),
            (_("Defects"), table(defects, found.defects)),
        ],
    }


def overview(request: HttpRequest) -> HttpResponse:
    access, month, form = (
        access_for(request),
        month_asked(request),
        Form(request, MonthlyReportInput),
    )
    if request.method == "POST" and (printout := form.submit()):
        return redirect(printout)
    units = {str(unit.id): unit for unit in in_scope(Unit.objects.all(), access)}
    unit = units.get(request.GET.get("unit", ""))
    chosen = str(unit.id) if unit else ""
    options = [(key, unit.name) for key, unit in units.items()]
    context = month_links(month) | _tables(overview_of(month, unit, access))
    context |= {
        "title": _("Overview"),
        "tabs": deadline_tabs(access),
        "filters": [Control("unit", _("Unit"), value=chosen, options=options)],
        "kept": {"month": f"{month:%Y-%m}"},
        "form": form,
        "hidden": {"id": uuid4(), "month": f"{month:%Y-%m}", "unit": chosen},
    }
    return render(request, "overview/overview.html", context, status=form.status)


def report_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    unit = Unit.objects.filter(id=terms["unit"]).first()
    found = overview_of(date.fromisoformat(terms["month"]), unit, access)
    return _tables(found) | {"place": unit or access.person.unit}
