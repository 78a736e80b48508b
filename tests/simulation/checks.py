"""The product's totals and journal, beside the truth."""

from collections import Counter
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from tests.simulation.fitters import FLANGE, procedure_of
from tests.simulation.foreman import FOREMAN
from tests.simulation.truth import LEVELS, Use, last_of, total

ROUNDING = Decimal("0.05")  # of a meter's distance, where several turns share it


def used_in_product(office, *periods):
    return {
        (row["asset"], period): Use(Decimal(row["hours_used"]), Decimal(row["km_used"]))
        for period in periods
        for row in office.every(FOREMAN, "deadlines/", period=period)
    }


def require_counted_as_reported(depot):
    """Each day, so that a miscount is caught near its cause, even if it never blocks a train."""
    shown = used_in_product(depot.office, "to1", "to2")
    for train in depot.trains:
        for car in train.cars:
            for level in ("to1", "to2"):
                own, its = depot.reported.used(train, car, level), shown[car.id, level]
                assert max(abs(own.hours - its.hours), abs(own.km - its.km)) <= ROUNDING, (
                    f"Car {car} since {level}: reported {own}, counted {its}"
                )


def true_totals(depot):
    totals = {}
    for part in [*depot.cars, *depot.wheelsets]:
        totals[part, "lifetime"] = total(turn.real for turn in part.turns)
    for car in depot.cars:
        totals |= {(car, level): car.used_since(last_of(car.works, level)) for level in LEVELS}
    for each in depot.wheelsets:
        totals[each, "wheelset_measurement"] = each.used_since(last_of(each.works, "measurement"))
    return totals


def require_true_totals(depot):
    shown = used_in_product(depot.office, *LEVELS, "wheelset_measurement")
    for row in depot.office.every(FOREMAN, "fleet/"):
        shown[row["asset"]["id"], "lifetime"] = Use(Decimal(row["hours"]), Decimal(row["km"]))
    wrong = [
        f"{part} {what}: really {true}, counted {shown[part.id, what]}"
        for (part, what), true in true_totals(depot).items()
        if shown[part.id, what] != true
    ]
    assert not wrong, "\n".join(wrong[:12])


def require_only_real_work(depot):
    """Every standing inspection was really done, then and by that person; and none is missing."""
    office = depot.office
    standing = Counter(
        (
            *(entry["asset"], entry["procedure"], datetime.fromisoformat(entry["performed_at"])),
            *(entry["author"], Decimal(entry["readings"].get(FLANGE, 0)), entry["state"]),
        )
        for entry in office.every(FOREMAN, "entries/", kind="inspection")
        if entry["state"] != "corrected"
    )
    done = Counter(
        (part.id, procedure_of(work), work.at, office.people[work.by], work.flange or 0, "signed")
        for part in [*depot.cars, *depot.wheelsets]
        for work in part.works
        if work.by
    )
    assert not standing - done, f"Recorded, but not done: {standing - done}"
    assert not done - standing, f"Done, but not on record: {done - standing}"


def catch_up(depot):
    """The clerk is back, and goes through the pile in whatever order it lies."""
    office, pile = depot.office, depot.clerk.pile
    for step, given in office.chance.sample(pile, len(pile)):
        step(*given)
    while office.diary:  # the slips made just now are found in their turn
        office.work_until(max(office.diary)[0] + office.now.resolution)
    depot.foreman.sign_what_awaits()


def require_true_totals_in_any_order(depot, orders):
    """All but the last order are rolled back, in the product and in the depot's own account."""
    reported, clerk = depot.reported, depot.clerk
    depot.foreman.sign_what_awaits()
    for is_last in [*[False] * (orders - 1), True]:
        mileage, entries = reported.mileage(), dict(clerk.entries)
        with transaction.atomic():
            depot.office.note("an order of late entries")
            catch_up(depot)
            require_true_totals(depot)
            transaction.set_rollback(not is_last)
        if not is_last:
            vars(reported).update(mileage)
            clerk.entries = entries
