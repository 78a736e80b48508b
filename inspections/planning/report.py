"""A month's plan against what was done: for the page, the print and the API."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.planning.approval import approvals_of, in_month
from inspections.planning.results import JUDGED, Result, result_of
from inspections.register.access import Access, in_scope
from inspections.register.dates import time_text
from inspections.register.models import Unit
from inspections.web.lists import Column, badge, link, table
from inspections.work_orders.labels import ORDERS, OrderRow, order_rows, work_text

LOOKS = {Result.KEPT: "fit", Result.LATE: "due", Result.MISSED: "overdue"}


@dataclass(frozen=True)
class PlanReport:
    lines: list[tuple[OrderRow, Result]]
    approvals: list[Entry]

    @property
    def counts(self) -> Counter[Result]:
        return Counter(result for _row, result in self.lines)


def report_of(unit: Unit, month: date, access: Access) -> PlanReport:
    """Drafts are left out, and so are cancelled orders that the plan does not hold."""
    rows = in_scope(ORDERS.filter(in_month(month), asset__unit=unit), access)
    rows = rows.exclude(is_draft=True, closed_by=None)
    rows = rows.exclude(cancelled_at__isnull=False, agreed_day=None)
    orders = sorted(rows, key=lambda order: ((order.agreed or order.when).rank, order.id))
    return PlanReport(
        [
            (row, result_of(row.order, access.metro, access.now))
            for row in order_rows(orders, access)
        ],
        approvals_of(unit, month),
    )


def _share(counts: Counter[Result]) -> str:
    judged = sum(counts[each] for each in JUDGED)
    return f"{100 * counts[Result.KEPT] // judged} %" if judged else ""


def _outcome(row: OrderRow) -> str:
    order = row.order
    if order.done_at:
        return time_text(order.done_at)
    if order.cancelled_at:
        return f"{order.State.CANCELLED.label}: {order.cancel_reason}"
    is_moved = order.is_open and order.agreed not in (None, order.when)
    return _("Moved: %(shift)s") % {"shift": order.when} if is_moved else ""


def report_tables(report: PlanReport, access: Access) -> dict[str, Any]:
    by_work: dict[str, Counter[Result]] = {}
    for row, result in report.lines:
        work = work_text(row.order.procedure, access.rulebook)
        by_work.setdefault(work, Counter())[result] += 1

    def counted(result: Result) -> Column:
        return Column(result.label, lambda line: str(line[1][result]))

    shown = [each for each in Result if each in JUDGED or report.counts[each]]
    summary = [
        Column(_("Work"), lambda line: line[0]),
        *map(counted, shown),
        Column(_("Plan kept"), lambda line: _share(line[1])),
    ]
    lines = [
        Column(
            _("Work order"),
            lambda e: link(e[0].order.get_absolute_url(), f"{e[0].order} {e[0].job}"),
        ),
        Column(_("Asset"), lambda line: line[0].subject),
        Column(_("Planned for"), lambda line: str(line[0].order.agreed or "")),
        Column(_("Done at"), lambda line: _outcome(line[0])),
        Column(_("Result"), lambda line: badge(LOOKS.get(line[1], "recorded"), line[1].label)),
    ]
    return {
        "share": _share(report.counts),
        "counts": [(each.label, report.counts[each]) for each in shown],
        "summary": table(summary, by_work.items()),
        "lines": table(lines, report.lines),
        "approvals": report.approvals,
    }
