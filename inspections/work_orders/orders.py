"""Raise work orders, change them and cancel them. None of this blocks or frees an asset."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any, TypedDict, Unpack
from uuid import UUID, uuid5

from django.db.models import Max
from django.utils.translation import gettext as _

from inspections.database.rows import insert_many
from inspections.deadlines.models import Completion
from inspections.defects.models import Defect
from inspections.errors import Refused
from inspections.journal.kinds import kind_of
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction, writing
from inspections.register.access import holders_of, people_over
from inspections.register.changes import require_known
from inspections.register.dates import require_plausible
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.work_orders.capacity import long_work_of
from inspections.work_orders.closing import settle, standing_in_for, subjects_of
from inspections.work_orders.models import OPEN, Campaign, Crew, OrderItem, WorkOrder
from inspections.work_orders.shifts import Part, shift_at

INSTANT = timedelta(microseconds=1)
NewOrder = tuple[WorkOrder, Sequence[Asset]]  # with the assets of its items


class Terms(TypedDict, total=False):
    """What can be changed about an order."""

    day: date
    shift: str
    crew: Crew | None
    person: Person | None
    priority: str
    place: str
    note: str


def raise_order(
    *,
    id: UUID,
    author: Person,
    now: datetime,
    asset: Asset | None = None,
    procedure: str = "",
    parts: Sequence[Asset] = (),
    defect: Defect | None = None,
    answers: Entry | None = None,
    **terms: Unpack[Terms],
) -> WorkOrder:
    """For a `procedure` on an `asset` or some of its `parts`; a `defect`; or a remark's entry."""
    if sum(map(bool, (procedure, defect, answers))) != 1:
        raise InputError.at("procedure", _("Name one thing to do: work, a defect or a remark."))
    if (about := defect.asset if defect else answers.asset if answers else asset) is None:
        raise InputError.at("answers" if answers else "asset", _("Choose an asset."))
    with writing(by=author, now=now, assets=[about]) as tx:
        order = WorkOrder(uuid=id, asset=tx.assets[about.id], procedure=procedure, **terms)
        order.defect, order.answers = defect, answers
        tx.access.require(Right.SUPERVISE, order.asset)
        if first := WorkOrder.objects.filter(uuid=id).first():
            if _job(first) != _job(order) or first.author_id != author.id:
                raise _conflict()
            return first
        _require_terms(tx, [order], terms)
        items = _items(tx, order, parts) if procedure else []
        _require_still_needed(order, items)
        store_orders(tx, [(order, items)])
        return WorkOrder.objects.get(uuid=id)


def _job(order: WorkOrder) -> tuple[object, ...]:
    return order.asset_id, order.procedure, order.defect_id, order.answers_id


def _conflict() -> Refused:
    return Refused("conflict", _("Another order is already saved under this id."))


def _items(tx: JournalTransaction, order: WorkOrder, parts: Sequence[Asset]) -> list[Asset]:
    require_known("procedure", order.procedure, tx.rulebook.procedures)
    if not (subjects := subjects_of(order.asset, order.procedure, tx.rulebook)):
        message = _("This work does not suit %(asset)s.")
        raise InputError.at("procedure", message % {"asset": asset_label(tx.rulebook, order.asset)})
    if not set(parts) <= set(subjects):
        raise InputError.at("parts", _("Choose parts of this asset that the work suits."))
    return [each for each in subjects if each in parts or not parts]


def _require_still_needed(order: WorkOrder, items: Sequence[Asset]) -> None:
    twins = WorkOrder.objects.filter(OPEN, defect=order.defect, answers=order.answers)
    if order.defect and Defect.objects.get(id=order.defect.id).closed_by_id:
        raise Refused("closed", _("This defect is already closed."))
    if order.answers and not kind_of(order.answers).answer_link():
        raise InputError.at("answers", _("This entry asks for no answer."))
    if order.answers and kind_of(order.answers).answered_by():
        raise Refused("answered", _("This remark has already been answered."))
    if order.procedure:
        when = {"day": order.day, "shift": order.shift}
        twins = twins.filter(procedure=order.procedure, items__asset__in=items, **when)
    if twin := twins.first():
        message = _("Order %(order)s already asks for this. Change that one.")
        raise Refused("already_ordered", message % {"order": twin})


def _require_terms(tx: JournalTransaction, orders: Sequence[WorkOrder], changed: Terms) -> None:
    if "day" in changed or "shift" in changed:
        for order in orders:
            require_plausible("day", order.day.year)
            if order.when.rank < shift_at(tx.now, tx.metro).rank:
                raise InputError.at("day", _("This shift is already over."))
    person, crew = changed.get("person"), changed.get("crew")
    if crew and not crew.in_use:
        raise InputError.at("crew", _("This crew is no longer in use."))
    holders = holders_of(Right.RECORD, tx.metro, tx.now) if person or crew else []
    members = crew.members if crew else []
    for asset in {order.asset for order in orders} if person or crew else ():
        able, words = people_over(asset, holders), {"asset": asset_label(tx.rulebook, asset)}
        if person and person not in able:
            message = _("This person cannot record work on %(asset)s.")
            raise InputError.at("person", message % words)
        if crew and able.isdisjoint(members):
            message = _("Nobody in this crew can record work on %(asset)s.")
            raise InputError.at("crew", message % words)


def store_orders(tx: JournalTransaction, new: Sequence[NewOrder]) -> None:
    """Work that was done lately, but is not signed yet, counts for all but a campaign."""
    long_work = {unit: long_work_of(unit) for unit in {o.asset.unit_id for o, _items in new}}
    for order, items in new:
        if order.procedure and order.asset not in items:
            suiting = subjects_of(order.asset, order.procedure, tx.rulebook)
            order.is_for_all_parts = len(items) == len(suiting)
        order.author, order.created_at, order.changed_at = tx.access.person, tx.now, tx.now
        order.is_announced = not (order.crew or order.person)
        order.days = _days(order, long_work[order.asset.unit_id])
    WorkOrder.objects.bulk_create(order for order, _items in new)
    lately = tx.now - timedelta(hours=tx.rulebook.settings.late_after_hours)
    counted = Completion.objects.filter(done_at__gte=lately)
    counted = counted.filter(asset__in={part.id for _order, items in new for part in items})
    last = {
        (a, p): at
        for a, p, at in counted.values_list("asset", "procedure").annotate(Max("done_at"))
    }

    def counts_from(order: WorkOrder, part: Asset) -> datetime:
        done = (last.get((part.id, key)) for key in standing_in_for(order.procedure, tx.rulebook))
        return max([tx.now if order.campaign else lately, *(at + INSTANT for at in done if at)])

    insert_many(
        [
            OrderItem(order_id=order.id, asset_id=part.id, counts_from=counts_from(order, part))
            for order, items in new
            for part in items
        ]
    )


def _days(order: WorkOrder, long_work: Mapping[str, int]) -> int:
    return long_work.get(order.procedure, 1) if order.shift == Part.DAY else 1


def raise_campaign(
    *,
    id: UUID,
    name: str,
    procedure: str,
    assets: Sequence[Asset],
    author: Person,
    now: datetime,
    each_day: int | None = None,
    **terms: Unpack[Terms],
) -> Campaign:
    """An order for each asset: all in one shift, or `each_day` of them a day from then on."""
    with writing(by=author, now=now, assets=assets) as tx:
        assets = [tx.assets[asset.id] for asset in dict.fromkeys(assets)]
        for asset in assets:
            tx.access.require(Right.SUPERVISE, asset)
        if first := Campaign.objects.filter(uuid=id).first():
            if (first.name, first.procedure) != (name, procedure):
                raise _conflict()
            return first
        require_plausible("day", terms["day"].year)
        above = (u for u in Unit.objects.all() if all(u.contains(each.unit) for each in assets))
        unit = max(above, key=lambda each: len(each.path))
        campaign = Campaign.objects.create(
            uuid=id, unit=unit, name=name, procedure=procedure, created_at=now
        )
        orders = [
            WorkOrder(uuid=uuid5(id, str(asset.id)), asset=asset, procedure=procedure, **terms)
            for asset in assets
        ]
        for index, order in enumerate(orders):
            order.campaign, order.day = (
                campaign,
                order.day + timedelta(index // (each_day or len(orders))),
            )
        _require_terms(tx, orders, terms)
        store_orders(tx, [(order, _items(tx, order, ())) for order in orders])
        return campaign


def _open_again(tx: JournalTransaction, orders: Sequence[WorkOrder]) -> list[WorkOrder]:
    """As they stand under the lock. All must still be open."""
    fresh = list(WorkOrder.objects.filter(id__in=[order.id for order in orders]).order_by("id"))
    if len(fresh) < len(set(orders)):
        raise Refused("changed", _("The month has been drafted again. Look at the new draft."))
    for order in fresh:
        order.asset = tx.assets[order.asset_id]
        tx.access.require(Right.SUPERVISE, order.asset)
        if not order.is_open:
            message = _("Order %(order)s is already closed or cancelled.")
            raise Refused("closed", message % {"order": order})
    return fresh


def change_orders(
    *, orders: Sequence[WorkOrder], by: Person, now: datetime, **terms: Unpack[Terms]
) -> list[WorkOrder]:
    """Move them or hand them out, all or nothing. What is not named stays as it is."""
    with writing(by=by, now=now, assets=[order.asset for order in orders]) as tx:
        fresh = _open_again(tx, orders)
        for order in fresh:
            changed: Any = {k: v for k, v in terms.items() if getattr(order, k) != v}
            is_handed_out = order.is_draft and bool(terms.get("crew") or terms.get("person"))
            if not (changed or is_handed_out):
                continue
            for name, value in changed.items():
                setattr(order, name, value)
            _require_terms(tx, [order], changed)
            if "shift" in changed:
                order.days = _days(order, long_work_of(order.asset.unit_id))
            order.is_draft &= not is_handed_out
            order.is_pinned, order.is_announced, order.changed_at = True, False, now
            order.save()
        moved = WorkOrder.objects.filter(id__in=[order.id for order in fresh])
        settle(moved, tx.metro)
        return list(moved.order_by("id"))


def cancel_orders(
    *, orders: Sequence[WorkOrder], reason: str, by: Person, now: datetime
) -> list[WorkOrder]:
    """One that the head has agreed stays in the plan, as missed, until that change is agreed."""
    with writing(by=by, now=now, assets=[order.asset for order in orders]) as tx:
        fresh = _open_again(tx, orders)
        for order in fresh:
            order.cancelled_at, order.cancel_reason = now, reason
            order.is_announced, order.changed_at = False, now
            order.save()
        return fresh
