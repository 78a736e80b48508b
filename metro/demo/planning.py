"""The north depot's planned work: crews, a job card, components, its plans and tonight's orders."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from io import BytesIO
from typing import Any

from django.core.files.base import ContentFile
from django.utils.translation import gettext as _
from PIL import Image, ImageDraw

from inspections.assets.components import fit_component
from inspections.attachments.documents import add_document
from inspections.job_cards.changes import save_job_card
from inspections.planning.approval import propose_month
from inspections.planning.drafting import ask_for_draft, draft_next
from inspections.planning.month import month_plan
from inspections.register.models import Asset, Metro
from inspections.repairs.repairs import record_repair
from inspections.work_orders.capacity import save_capacity
from inspections.work_orders.crews import save_crew
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.orders import change_orders, raise_campaign, raise_order
from inspections.work_orders.shifts import Part, shift_at
from metro.demo.depot import Depot, find, members
from rollingstock.remarks import record_remark

LONG_WORK = {"maintenance.to3": 1, "maintenance.tr1": 2, "maintenance.tr2": 5}
BOGIES, COMPRESSOR = (51, 52), 71


def approve_month(depot: Depot, month: date) -> None:
    plan = month_plan(depot.register.units[depot.key], month)
    reason = _("Work added to the plan") if plan.is_approved else ""
    asked: dict[str, Any] = {"unit": plan.unit, "month": month, "seen": plan.fingerprint}
    if plan.unagreed:
        depot.sign(
            [propose_month(reason=reason, **asked, **depot.signed_by(depot.foreman))], "head"
        )


def order_for_now(depot: Depot, procedure: str, trains: list[Asset]) -> None:
    """As an approved plan, which the work that follows then keeps."""
    shift = shift_at(depot.now + timedelta(hours=3), Metro.objects.get())
    for train in trains:
        when: dict[str, Any] = {"day": shift.day, "shift": shift.part}
        raise_order(asset=train, procedure=procedure, **when, **depot.by(depot.foreman))
    approve_month(depot, shift.day.replace(day=1))


def fail_in_service(depot: Depot, number: str, *, hours_to_repair: int) -> None:
    """A door fails after six hours on the line."""
    car = find(number)
    assert car.parent is not None
    depot.maintain("to3", [car.parent])
    release = depot.release(car.parent)
    depot.now += timedelta(hours=6)
    text = _("The third door on the right does not close")
    remark = record_remark(
        asset=car, topic="doors", text=text, unsafe=True, **depot.by(depot.driver)
    )
    depot.run(car.parent, 6, release)
    depot.now += timedelta(hours=hours_to_repair)
    depot.answer(remark.driver_remark, _("Unit replaced"))
    repair = record_repair(
        defect=remark.findings.get().defect,
        description=_("Unit replaced"),
        cause="wear",
        action="replaced",
        labour_hours=Decimal("1.5"),
        parts=[{"name": _("Door valve"), "code": "DEMO-114", "quantity": Decimal(1)}],
        **depot.by(depot.fitter),
    )
    depot.sign([repair], depot.fitter, depot.foreman)


def plan_the_month(depot: Depot, now: datetime) -> None:
    """A day ago, so that the plan begins with tonight."""
    depot.now, people = now - timedelta(hours=26), depot.register.people
    unit, foreman = depot.register.units[depot.key], people[depot.foreman]
    long_work = [{"procedure": key, "days": days} for key, days in LONG_WORK.items()]
    save_capacity(
        unit=unit, night_visits=5, day_visits=3, long_work=long_work, by=foreman, now=depot.now
    )
    _equip(depot, find("1051"))
    month = Metro.objects.get().calendar.date_of(now).replace(day=1)
    ask_for_draft(unit=unit, month=month, **depot.by(depot.foreman))
    draft_next(now=depot.tick())
    approve_month(depot, month)


def _equip(depot: Depot, car: Asset) -> None:
    for position in (*BOGIES, COMPRESSOR):
        number = f"D-{car.number}{position}"
        fit_component(whole=car, position=position, number=number, **depot.by(depot.foreman))
    lines = [
        _("Inspect, fasten and adjust"),
        _("Check the door valves for leaks"),
        _("Change the compressor’s oil"),
    ]
    save_job_card(
        unit=car.unit,
        procedure="maintenance.to3",
        type="81-714",
        operations=[{"label": label, "trade": _("Fitter")} for label in lines],
        **depot.by(depot.foreman),
    )
    name, file = _("Made-up drawing of a bogie"), ContentFile(_drawing(), "bogie.png")
    add_document(asset=car, name=name, file=file, for_type=True, **depot.by(depot.foreman))


def _drawing() -> bytes:
    picture, stream = Image.new("RGB", (600, 260), "white"), BytesIO()
    pen = ImageDraw.Draw(picture)
    pen.rectangle((70, 80, 530, 120), outline="black", width=3)
    for x in (160, 440):
        pen.circle((x, 150), 75, outline="black", width=3)
    picture.save(stream, "PNG")
    return stream.getvalue()


def hand_out_tonight(depot: Depot, now: datetime) -> None:
    depot.now, people = now - timedelta(minutes=25), depot.register.people
    crew = save_crew(
        unit=depot.register.units[depot.key],
        name=_("Crew %(n)s") % {"n": 1},
        members=[people[depot.fitter], people["als"]],
        by=people[depot.foreman],
        now=depot.now,
    )
    today, trains = (
        Metro.objects.get().calendar.date_of(now),
        [find(str(n)) for n in range(128, 136)],
    )
    tonight: dict[str, Any] = {"day": today, "shift": Part.NIGHT}
    door = WorkOrder.objects.get(defect__asset=find("1113"))
    change_orders(
        orders=[door], crew=crew, priority="urgent", by=people[depot.foreman], now=depot.now
    )
    raise_campaign(
        name=_("Air reservoirs before the season"),
        procedure="car.reservoir_examination",
        assets=trains,
        each_day=3,
        **tonight,
        **depot.by(depot.foreman),
    )
    sound = {car: {"passed": True} for car in members(trains[:1], "car")}
    depot.record("car.reservoir_examination", sound, depot.fitter, depot.foreman)
