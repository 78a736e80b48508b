"""A year of each depot's work. To load quickly, only the last ТО-3 stands for ТО-1 to ТО-3."""

from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from inspections.assets.swaps import reform, swap_parts
from inspections.defects.models import Defect
from inspections.readiness.permits import request_permit
from inspections.register.models import Asset
from inspections.repairs.repairs import record_repair
from metro.demo.depot import Depot, find, members
from metro.demo.planning import fail_in_service, order_for_now
from rollingstock.remarks import record_remark

ROUNDS, ROUND = 13, timedelta(weeks=4)
HOURS_A_WEEK = 96
LONG_LIVED, LATELY = ("102", "104"), 11  # the round from which the others take part
# By wheelset: its flange when the records begin, and its wear in 100,000 km.
WORN = {
    "1021-1": (29.2, 2.42),
    "1034-2": (29.6, 2.42),
    "1042-3": (29.9, 2.42),
    "2014-4": (29.8, 2.6),
    "1023-2": (26.7, 2.8),
    "1023-3": (26.9, 2.7),
}


def live_a_year(depot: Depot, trains: list[Asset], start: datetime, *, is_brief: bool) -> None:
    """With `is_brief`, only two trains have the whole year, and the others its last months."""
    for wheelset in members(trains, "wheelset"):
        if wheelset.number in WORN:
            wheels = depot.wheels[wheelset.id]
            wheels.flange, wheels.flange_rate = WORN[wheelset.number]
    for number in range(1, ROUNDS + 1):
        in_story = [t for t in trains if not is_brief or number >= LATELY or t.number in LONG_LIVED]
        # Week by week at the end, since expected dates go by the last four.
        for weeks_left in (3, 2, 1, 0) if number == ROUNDS else (0,):
            depot.now = start + number * ROUND - timedelta(weeks=weeks_left)
            weeks = 1 if number == ROUNDS else 4 if number in (1, ROUNDS - 1) else 8 * (number % 2)
            weeks = 4 if is_brief and number < ROUNDS else weeks  # so that each month has a figure
            for train in in_story if weeks else []:
                hours = weeks * (HOURS_A_WEEK + train.id % 5)
                depot.run(train, hours, remark=_("Total for %(n)s wk") % {"n": weeks})
        if in_story and number % 2 and not (is_brief and number < 7):
            slip = {"1012-4": {"flange_thickness_right_mm": "27.1"}} if number == 7 else {}
            depot.measure(in_story, **slip)
        if in_story and number in (5, 11):
            if is_brief and depot.key == "north":
                order_for_now(depot, "maintenance.tr1", in_story)
            _half_yearly(depot, in_story)
        elif number == ROUNDS:
            depot.maintain("to3", trains)
        if event := EVENTS.get((depot.key, number)):
            event(depot)
        if is_brief and (failure := FAILURES.get((depot.key, number))):
            fail_in_service(depot, failure[0], hours_to_repair=failure[1])


def _half_yearly(depot: Depot, trains: list[Asset]) -> None:
    depot.maintain("tr1", trains)
    test = {"mode": "emergency", "speed_kmh": 60, "gradient_permille": 0, "setting": "tunnel"}
    stops = {train: test | {"distance_m": 131 + train.id % 11} for train in trains}
    depot.record("train.brake_test", stops, depot.fitter, depot.foreman)
    sound = {train: {"passed": True} for train in trains}
    depot.record("train.commission_inspection", sound, depot.fitter, "head")


def _turn_two_wheelsets(depot: Depot) -> None:
    turned = [find("1023-2"), find("1023-3")]
    for wheelset in turned:
        depot.wheels[wheelset.id].turn()
    readings = {each: depot.wheels[each.id].readings() | {"lathe": "kzh_20"} for each in turned}
    depot.record("wheelset.turning", readings, depot.fitter, depot.foreman)
    for procedure in ("wheelset.axle_box_check", "wheelset.axle_ultrasound"):
        depot.record(procedure, {each: {"passed": True} for each in turned}, depot.fitter)


def _swap_a_wheelset(depot: Depot) -> None:
    old, spare = find("1041-2"), find("S-1")
    depot.measure([spare])
    swap_parts(part=old, other=spare, reason=_("Noisy gearbox"), **depot.by(depot.foreman))


def _exchange_two_cars(depot: Depot) -> None:
    for train, cars in (("102", "1021 1042 1023 1024"), ("104", "1041 1022 1043 1044")):
        parts = [find(number) for number in cars.split()]
        reason = _("To even out mileage")
        reform(whole=find(train), parts=parts, reason=reason, **depot.by(depot.foreman))


def _repair_and_run_in(depot: Depot) -> None:
    train, car = find("103"), find("1033")
    depot.maintain("tr3", [car])
    permit = request_permit(
        asset=train,
        purpose="running_in",
        expires_at=depot.now + timedelta(hours=3),
        conditions=_("Empty, to the terminus and back"),
        **depot.by(depot.fitter),
    )
    depot.sign([permit], depot.foreman)
    depot.now += timedelta(hours=1)
    depot.run(train, 1)
    ran = {car: {"faults": [], "running_in_km": Decimal(33)}}
    depot.record("car.running_in", ran, depot.fitter, depot.foreman)
    depot.record("car.acceptance", {car: {"faults": []}}, "acceptor")


def sticking_door(depot: Depot, *, answered: bool = True) -> None:
    text = _("The second door on the left closes slowly")
    entry = record_remark(asset=find("1043"), topic="doors", text=text, **depot.by(depot.driver))
    if answered:
        depot.answer(entry.driver_remark, _("Door valve cleaned and adjusted"))


def _faulty_intercom(depot: Depot) -> None:
    car = find("1031")
    depot.maintain("to1", [car], "passenger_intercom")
    defect = Defect.objects.get(asset=car, closed_by=None)
    repair = record_repair(defect=defect, description=_("Unit replaced"), **depot.by(depot.fitter))
    depot.sign([repair], depot.fitter, depot.foreman)


# Only in the whole demo: the car, and the hours to its repair.
FAILURES = {("north", 7): ("1024", 9), ("north", 9): ("1024", 4), ("north", 11): ("1044", 14)}
EVENTS: dict[tuple[str, int], Callable[[Depot], None]] = {
    ("north", 3): _turn_two_wheelsets,
    ("north", 4): _faulty_intercom,
    ("north", 5): _swap_a_wheelset,
    ("north", 7): _exchange_two_cars,
    ("north", 9): _faulty_intercom,
    ("north", 11): _repair_and_run_in,
    ("north", 12): sticking_door,
}
