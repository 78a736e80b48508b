"""An order follows the signed records, and nothing else."""

from datetime import timedelta

from inspections.defects.faults import report_fault
from inspections.work_orders.orders import cancel_orders
from tests.audit.forging import verify
from tests.district import TO_THE_END, run_file

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
TO2 = "maintenance.to2"


def state(world, order):
    return world.fresh(order).state(world.metro, world.now)


def maintain(world, level="to2", car=None, **given):
    entry = world.inspect(car or world.car, f"maintenance.{level}", {"faults": []}, **given)
    return world.sign(entry, world.fitter, world.als, world.foreman)


def test_it_closes_only_with_the_last_signature_and_opens_again_on_annulment(world):
    order = world.raise_order(TO2)
    entry = world.sign(world.maintain("to2"), world.fitter, world.als)
    assert state(world, order) == "open"

    world.sign(entry, world.foreman)
    closed = world.fresh(order)
    assert (state(world, order), closed.closed_by, closed.done_at) == (
        "done",
        entry,
        entry.counts_at,
    )

    world.annul(entry, world.deputy)
    assert (state(world, order), world.fresh(order).done_at) == ("open", None)
    assert verify() == []


def test_a_higher_kind_closes_it_and_a_lower_does_not(world):
    order = world.raise_order(TO2)
    world.sign(world.maintain("to1"))
    assert state(world, order) == "open"
    maintain(world, "to3")
    assert state(world, order) == "done"


def test_rejected_failing_or_incomplete_work_leaves_it_open(world):
    order = world.raise_order("wheelset.measurement", world.wheelset)
    world.sign(world.sign(world.measure(), world.fitter), world.foreman, rejection="Wrong axle")
    world.sign(world.measure(tread_wear_left_mm=None))
    world.sign(world.measure(flange_thickness_left_mm="24,8", confirmed=True))
    assert state(world, order) == "open"
    world.sign(world.measure(confirmed=True))
    assert state(world, order) == "done"


def test_a_train_needs_every_car_but_not_one_that_has_left(world):
    train = world.add_train("2", cars=3)
    order, (first, second, third) = world.raise_order(TO2, train), train.fitted
    maintain(world, car=first)
    maintain(world, car=second)
    assert state(world, order) == "open"
    world.remove(third)
    assert state(world, order) == "done"


def test_annulling_one_cars_work_opens_the_trains_order_for_that_car(world):
    train = world.add_train("2", cars=2)
    order = world.raise_order(TO2, train)
    first, _last = (maintain(world, car=car) for car in train.fitted)
    world.annul(first, world.deputy)
    assert [item.done_by_id is None for item in world.fresh(order).items.all()] == [True, False]
    assert state(world, order) == "open"


def test_work_signed_before_the_order_is_not_the_work_ordered(world):
    maintain(world)
    order = world.raise_order(TO2)
    world.sign(world.measure())
    assert state(world, order) == "open"


def test_work_that_awaited_its_signature_closes_an_order_raised_meanwhile(world):
    entry = world.sign(world.maintain("to2"), world.fitter, world.als)
    order = world.raise_order(TO2)
    world.sign(entry, world.foreman)
    assert state(world, order) == "done"


def test_early_work_closes_only_the_next_order_and_only_if_it_would_still_hold(world, clock):
    soon, next_one, far = (world.raise_order(TO2, days_ahead=days) for days in (1, 3, 8))
    maintain(world)
    assert [state(world, each) for each in (soon, next_one, far)] == ["done", "open", "open"]

    world.move(next_one, day=world.today + 7 * DAY)
    clock.shift(HOUR)
    maintain(world)
    assert [state(world, each) for each in (next_one, far)] == ["open", "open"]


def test_tonights_work_closes_tonights_order_and_the_one_that_was_missed(world, clock):
    missed, tonight = world.raise_order(TO2), world.raise_order(TO2, days_ahead=5)
    clock.shift(5 * DAY)
    assert state(world, missed) == "late"
    maintain(world)
    assert [state(world, each) for each in (missed, tonight)] == ["done", "done"]


def test_a_correction_carries_the_order_over_to_itself(world):
    order = world.raise_order("wheelset.measurement", world.wheelset)
    first = world.sign(world.measure())
    second = world.sign(world.measure(corrects=first, remark="Misread", tread_wear_left_mm="1.3"))
    assert world.fresh(order).closed_by == second


def test_a_repair_closes_its_order_and_a_void_makes_it_needless(world):
    found = {"asset": world.car, "severity": "defect"}
    real, slip = (
        world.do(report_fault, world.driver, description=text, **found).findings.get().defect
        for text in ("A loose seat", "A slip")
    )
    orders = [world.raise_order(defect=each) for each in (real, slip)]
    repair = world.sign(world.repair(real), world.fitter)
    assert state(world, orders[0]) == "open"
    world.sign(repair, world.foreman)
    world.void(slip)
    assert [state(world, each) for each in orders] == ["done", "needless"]

    world.annul(repair, world.deputy)
    assert [state(world, each) for each in orders] == ["open", "needless"]


def test_a_remarks_order_closes_when_the_driver_has_checked_the_answer(world):
    remark = world.remark()
    order, answer = world.raise_order(answers=remark.entry), world.answer(remark)
    assert state(world, order) == "open"
    world.sign(answer, world.driver)
    assert state(world, order) == "done"
    world.annul(answer)
    assert state(world, order) == "open"
    world.annul(remark.entry)
    assert state(world, order) == "needless"


def test_a_cancelled_order_stays_cancelled(world):
    order = world.raise_order(TO2)
    cancel_orders(orders=[order], reason="No pit", by=world.foreman, now=world.now)
    maintain(world)
    assert (state(world, order), world.fresh(order).closed_by) == ("cancelled", None)


def test_a_track_needs_its_whole_length(world, district):
    district.lay_out(design=TO_THE_END)
    order = world.raise_order("track.recording", district.track, by=district.roadmaster)
    length = world.fresh(district.track).span.length // 1000
    district.sign(district.record(run_file(end=length // 2)))
    assert state(world, order) == "open"
    district.sign(district.record(run_file(end=length)))
    assert state(world, order) == "done"


def test_an_escalators_order_closes_like_any_other(world, hall):
    order = world.raise_order("escalator.brake_test", hall.first, by=hall.foreman)
    hall.test_brakes()
    assert state(world, order) == "done"


def test_orders_neither_block_nor_free(world, clock):
    world.raise_order(TO2, priority="urgent")
    clock.shift(DAY)
    assert world.causes() == []
    order = world.raise_order(defect=world.thin_flange())
    cancel_orders(orders=[order], reason="Later", by=world.foreman, now=world.now)
    assert "defect" in world.causes()


def test_a_trains_order_takes_in_a_car_that_joins_it_but_an_order_for_one_car_does_not(world):
    train, spare = world.add_train("2", cars=2), world.add_car("9")
    first, second = train.fitted
    whole, part = (
        world.raise_order(TO2, train),
        world.raise_order("maintenance.to1", train, parts=[first]),
    )
    world.swap(second, spare)
    maintain(world, car=first)
    assert [state(world, each) for each in (whole, part)] == ["open", "done"]
    maintain(world, car=spare)
    assert state(world, whole) == "done"


def test_it_opens_again_if_a_car_never_left_but_not_if_the_car_returns_another_day(world, clock):
    train = world.add_train("2", cars=2)
    order, (first, second) = world.raise_order(TO2, train), train.fitted
    maintain(world, car=first)
    world.annul(world.remove(second), world.deputy)
    assert state(world, order) == "open"

    world.remove(second)
    clock.shift(DAY)
    world.fit(second, train, 2)
    assert state(world, order) == "done"


def test_an_order_with_nothing_left_to_work_on_is_needless(world):
    spare = world.add_spare()
    scrapped = world.raise_order("wheelset.measurement", spare)
    gone = world.raise_order("wheelset.turning", parts=[world.wheelset])
    world.scrap(spare)
    removal = world.remove(world.wheelset)
    assert [state(world, each) for each in (scrapped, gone)] == ["needless", "needless"]
    world.annul(removal, world.deputy)
    assert [state(world, each) for each in (scrapped, gone)] == ["needless", "open"]
