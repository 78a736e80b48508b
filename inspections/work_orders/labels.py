"""Work orders in words, and the forms that they open."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet, prefetch_related_objects
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.deadlines.labels import form_url
from inspections.defects.labels import explain_defect
from inspections.journal.kinds import Fact, filled, kind_of
from inspections.journal.models import Entry
from inspections.register.access import Access
from inspections.register.dates import time_text
from inspections.register.labels import located_label, numbered
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.web.lists import Column, badge, link
from inspections.work_orders.closing import belongs, earliest_work, standing_in_for
from inspections.work_orders.models import OrderItem, WorkOrder

ORDERS: QuerySet[WorkOrder] = WorkOrder.objects.select_related(
    "asset__unit", "asset__parent", "asset__head", "crew", "person"
)
NAMED, SHORT = 4, 7
LOOKS = {
    WorkOrder.State.DRAFT: "recorded",
    WorkOrder.State.OPEN: "awaiting",
    WorkOrder.State.LATE: "overdue",
    WorkOrder.State.DONE: "fit",
    WorkOrder.State.NEEDLESS: "recorded",
    WorkOrder.State.CANCELLED: "recorded",
}


def work_text(procedure: str, rulebook: Rulebook) -> str:
    known = rulebook.procedures.get(procedure)
    return str(known.label) if known else procedure or _("Repair")


def short_text(procedure: str, rulebook: Rulebook) -> str:
    """For a cell of the month: a code such as ТО-2 where the label has one."""
    words = work_text(procedure, rulebook).split()
    code = next((word for word in words if word.isupper() and len(word) > 1), words[0])
    return code if len(code) <= SHORT else f"{code[: SHORT - 2]}."


def job_text(order: WorkOrder, rulebook: Rulebook) -> str:
    if order.defect:
        return f"{_('Repair')}: {explain_defect(order.defect)['text']}".rstrip(".")
    if order.answers:
        return kind_of(order.answers).finding_text()
    return work_text(order.procedure, rulebook)


def form_for(order: WorkOrder, items: Sequence[OrderItem]) -> str:
    """The first form that is still to be filled in, with only the parts that were ordered."""
    if order.defect_id:
        return reverse("defect-repair", args=[order.defect_id])
    if order.answers:
        return kind_of(order.answers).answer_link()
    if not items:
        return ""
    first = items[0].asset
    only = [
        item.asset_id
        for item in items
        if first.parent_id and item.asset.parent_id == first.parent_id
    ]
    query = urlencode({"only": only}, doseq=True)
    return form_url(first, order.procedure) + (f"?{query}" if query else "")


@dataclass(frozen=True)
class OrderRow:
    order: WorkOrder
    job: str
    subject: str
    parts: str
    state: WorkOrder.State
    items: list[OrderItem]
    form: str  # empty once nothing is left to record
    awaiting: str  # the address of its record, while that awaits a signature

    @property
    def assignee(self) -> str:
        return ", ".join(map(str, filter(None, (self.order.crew, self.order.person))))

    @property
    def badge(self) -> str:
        if self.awaiting and not self.form:
            return badge("awaiting", _("Awaiting signature"))
        done = sum(bool(item.done_by_id) for item in self.items)
        share = f" · {done}/{len(self.items)}" if done and self.order.is_open else ""
        return badge(LOOKS[self.state], f"{self.state.label}{share}")

    @property
    def urgency(self) -> str:
        priority = WorkOrder.Priority(self.order.priority)
        return badge("due", priority.label) if priority != WorkOrder.Priority.NORMAL else ""

    @property
    def about(self) -> str:
        return " · ".join(filter(None, (self.parts, self.order.place, self.order.note)))


@prepared
def _items(orders: list[int]) -> QuerySet[OrderItem]:
    return OrderItem.objects.filter(order__among=orders).select_related("asset")


@prepared
def _awaiting(assets: set[int]) -> QuerySet[Entry]:
    rows = Entry.objects.filter(pending__isnull=False, asset__among=assets).order_by("id")
    return rows.only("asset", "procedure", "defect", "refers_to", "sheet", "performed_at")


def order_rows(orders: Sequence[WorkOrder], access: Access) -> list[OrderRow]:
    """In a fixed number of queries."""
    if about_faults := [order for order in orders if not order.procedure]:
        prefetch_related_objects(about_faults, "defect__entry", "answers")
    items = defaultdict[int, list[OrderItem]](list)
    for item in _items(orders=[order.id for order in orders]) if orders else ():
        items[item.order_id].append(item)
    recorded = _Recorded([order for order in orders if order.is_open], items, access)
    rows, rulebook = [], access.rulebook
    for order in orders:
        left = [i for i in items[order.id] if not i.done_by_id and belongs(i.asset, order)]
        sheets = {item: recorded.of_item(order, item) for item in left}
        awaiting = next(filter(None, sheets.values()), "") or recorded.of_order(order)
        has_form = order.is_open and (
            order.procedure in rulebook.procedures or not (order.procedure or awaiting)
        )
        rows.append(
            OrderRow(
                order,
                job_text(order, rulebook),
                located_label(rulebook, order.asset),
                _parts_text(
                    [i.asset for i in items[order.id] if i.asset_id != order.asset_id], rulebook
                ),
                order.state(access.metro, access.now),
                items[order.id],
                form_for(order, [item for item in left if not sheets[item]]) if has_form else "",
                awaiting,
            )
        )
    return rows


def _parts_text(parts: list[Asset], rulebook: Rulebook) -> str:
    numbers = [part.number for part in parts]
    if len(numbers) > NAMED:
        return f"{numbered(rulebook, parts[0].kind, [numbers[0], '…', numbers[-1]])} ({len(parts)})"
    return numbered(rulebook, parts[0].kind, numbers) if parts else ""


class _Recorded:
    """Work that is recorded and awaits a signature, so that nobody does it a second time."""

    def __init__(
        self, orders: list[WorkOrder], items: dict[int, list[OrderItem]], access: Access
    ) -> None:
        assets = {i.asset_id for o in orders for i in items[o.id]} | {o.asset_id for o in orders}
        self.by_asset = defaultdict(list)
        for entry in _awaiting(assets=assets) if assets else ():
            self.by_asset[entry.asset_id].append(entry)
        self.counting = {o.procedure: standing_in_for(o.procedure, access.rulebook) for o in orders}
        self.access = access

    def of_item(self, order: WorkOrder, item: OrderItem) -> str:
        if not self.by_asset[item.asset_id]:
            return ""
        since = max(item.counts_from, earliest_work(order, self.access.metro))
        own = (e for e in self.by_asset[item.asset_id] if order.is_open and e.performed_at >= since)
        same = (entry for entry in own if entry.procedure in self.counting[order.procedure])
        return next((entry.get_absolute_url() for entry in same), "")

    def of_order(self, order: WorkOrder) -> str:
        same = (
            entry
            for entry in self.by_asset[order.asset_id]
            if (order.defect_id and entry.defect_id == order.defect_id)
            or (order.answers_id and entry.refers_to_id == order.answers_id)
        )
        return next((entry.get_absolute_url() for entry in same if order.is_open), "")


def order_facts(row: OrderRow) -> list[Fact]:
    order = row.order
    crew = order.crew and f"{order.crew}: {', '.join(map(str, order.crew.members))}"
    return list(
        filled(
            (_("Shift"), order.when),
            (_("Day shifts"), order.days > 1 and order.days),
            (_("In the approved plan"), order.agreed),
            (_("Crew"), crew),
            (_("Person"), order.person),
            (_("Priority"), WorkOrder.Priority(order.priority).label),
            (_("Place"), order.place),
            (_("Note"), order.note),
            (_("Campaign"), order.campaign),
            (_("Ordered by"), f"{order.author}, {time_text(order.created_at)}"),
            (_("Done at"), order.done_at and time_text(order.done_at)),
            (_("Reason for cancelling"), order.cancel_reason),
        )
    )


def order_columns() -> list[Column]:
    """For rows as `order_rows` gives them."""

    def job(row: OrderRow) -> str:
        return link(row.order.get_absolute_url(), f"{row.order} {row.job}")

    return [
        Column(_("Work order"), job, "id"),
        Column(_("Asset"), lambda row: row.subject, "asset__number"),
        Column(_("Shift"), lambda row: str(row.order.when), "day"),
        Column(_("Given to"), lambda row: row.assignee),
        Column(_("State"), lambda row: format_html("{} {}", row.badge, row.urgency)),
        Column(_("Place"), lambda row: row.order.place, on_page=False),
        Column(_("Note"), lambda row: row.order.note, on_page=False),
        Column(_("Done at"), lambda row: row.order.done_at, on_page=False),
    ]


def new_order_url(**query: Any) -> str:
    return reverse("work-orders-new", query=query)
