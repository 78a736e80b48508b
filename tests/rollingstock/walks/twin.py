"""Makes each write twice, in the product and in the model, and compares what they conclude."""

from collections import Counter
from datetime import timedelta

from inspections.defects.faults import report_fault
from inspections.defects.models import Defect, Hold
from inspections.errors import Refused
from inspections.readiness.holds import lift_hold, place_hold
from inspections.register.models import Asset
from rollingstock.acceptance import accept_train
from rollingstock.release import release_train
from rollingstock.train_status import statuses
from tests.rollingstock.walks.model import Depot
from tests.rollingstock.walks.terms import (
    AXLE_TESTS,
    WHEEL_WORK,
    Repair,
    Stock,
)
from tests.world import START

NOT_READY = ("blocked", "awaiting_signature", "awaiting_release")
CARS = {
    "101": {},  # the world's own
    "201": {"trip_valve_axle": "last"},
    "202": {"vehicle": "car_type_d", "trip_valve_axle": "none"},
    "901": {"vehicle": "car_type_d", "als_fitted": False},
}
TRAINS = {"1": ["101"], "2": ["201", "202"]}
SPARE_WHEELSETS = ("A", "B")


def build_fleet(world):
    """Adds to the world's train a second one, a spare car and spare wheelsets."""
    cars = {number: world.add_car(number, **CARS[number]) for number in list(CARS)[1:]}
    work = ("maintenance.kr", "car.reservoir_test", "wheelset.full_examination")
    for car in cars.values():
        world.serviced(car, *work, "wheelset.measurement")
    train = world.add("train", "2")
    for position, number in enumerate(TRAINS["2"], 1):
        world.fit(cars[number], train, position)
    for number in SPARE_WHEELSETS:
        world.add_spare(number)


def model_fleet():
    stock = {number: Stock("wheelset", number) for number in SPARE_WHEELSETS}

    def assemble(whole, parts):
        whole.parts = dict(enumerate(parts, 1))
        for part in parts:
            part.parent = whole
        stock.update({each.number: each for each in whole.tree})

    for number, passport in CARS.items():
        car = Stock(
            "car",
            number,
            type_d=passport.get("vehicle") == "car_type_d",
            als_fitted=passport.get("als_fitted", True),
            trip_valve_axle={"first": 1, "last": 4}.get(passport.get("trip_valve_axle", "first")),
        )
        assemble(car, [Stock("wheelset", f"{number}-{axle}") for axle in range(1, 5)])
    for number, cars in TRAINS.items():
        assemble(Stock("train", number), [stock[car] for car in cars])
    return list(stock.values())


class TwinDepot:
    def __init__(self, world, clock):
        self.world, self.clock = world, clock
        self.model = Depot(model_fleet(), START + timedelta(minutes=1), START - timedelta(days=1))
        self.entries = {}  # the product's entry for each of the model's records
        self.log, self.seen = [], Counter()
        self.pass_time(timedelta(0))

    def asset(self, stock):
        return Asset.objects.get(kind=stock.kind, number=stock.number)

    def pass_time(self, span):
        self.model.lapse_releases()
        self.model.now += span
        self.clock.move_to(self.model.now, tick=False)
        self.model.lapse_releases()

    def begin(self, text):
        """No two writes share a moment, so that "later" is never in doubt."""
        self.pass_time(timedelta(seconds=1))
        self.log.append(f"  {self.model.now:%m-%d %H:%M:%S} {text}")

    def name(self, record):
        return f"#{list(self.entries).index(record)}"

    # Inspections and defects

    def record(self, stock, procedure, readings, corrects=None):
        amends = f", correcting {self.name(corrects)}" if corrects else ""
        self.begin(f"#{len(self.entries)} {procedure} on {stock}{amends}: {readings}")
        given = {"confirmed": True}
        if procedure in WHEEL_WORK:
            given["instrument"] = self.world.gauge
        if corrects:
            given |= {"corrects": self.world.fresh(self.entries[corrects]), "remark": "Misread"}
        entry = self.world.inspect(self.asset(stock), procedure, readings, **given)
        work = self.model.record(stock, procedure, readings, corrects)
        self.entries[work] = entry
        assert (entry.verdict == "fit") == work.passed, f"The verdict is {entry.verdict}"
        return work

    def put_name_to(self, record, login, rejection=None):
        self.begin(f"{login} {'rejects' if rejection else 'signs'} {self.name(record)}")
        self.world.sign(self.entries[record], getattr(self.world, login), rejection=rejection)

    def sign(self, work):
        self.put_name_to(work, work.awaits[0])
        self.model.sign(work)

    def sign_fully(self, work):
        while work.awaits:
            self.sign(work)
        return work

    def reject(self, work):
        self.put_name_to(work, work.awaits[0], rejection="Not so")
        work.rejected = True

    def report(self, stock, mild):
        name = f"reported {len(self.log)}"
        self.begin(f"{name}: {'a mild' if mild else 'an unfit'} fault on {stock}")
        given = {"description": name, "severity": "defect" if mild else "unfit"}
        self.entries[name] = self.world.do(
            report_fault, self.world.driver, asset=self.asset(stock), **given
        )
        self.model.report(stock, name, mild)

    def defect(self, stock, check):
        """The product's open defect. None, and forgotten, if the model only suspected one."""
        key, side = check
        found = Defect.objects.filter(asset=self.asset(stock), closed_by=None).order_by("id")
        if key in self.entries:
            found = found.filter(entry=self.entries[key])
        elif key in AXLE_TESTS:
            found = found.filter(family=key)
        else:
            found = found.filter(check_key=key, side=side)
        if defect := found.first():
            return defect
        assert not self.model.sightings(stock, check, strict=False), f"{stock} lost {check}"
        for finding in self.model.sightings(stock, check, strict=True):
            self.model.findings.remove(finding)
        return None

    def repair(self, defect, stock, check, remeasurement):
        proof = f", shown by {self.name(remeasurement)}" if remeasurement else ""
        self.begin(f"#{len(self.entries)} repair of {check} on {stock}{proof}")
        repair = Repair(stock, check, self.model.now, remeasurement)
        self.entries[repair] = self.world.repair(defect, self.entries.get(remeasurement))
        self.put_name_to(repair, "fitter")
        return repair

    def countersign(self, repair):
        self.put_name_to(repair, "foreman")
        self.model.close(repair)

    def void(self, defect, stock, check):
        self.begin(f"void {check} on {stock}")
        self.world.void(defect)
        self.model.close(Repair(stock, check, self.model.now))

    def hold(self, stock):
        self.begin(f"hold {stock}")
        self.world.do(place_hold, self.world.driver, asset=self.asset(stock), reason="Smoke")
        self.model.holds.append(stock)

    def lift(self, stock):
        self.begin(f"lift a hold on {stock}")
        hold = Hold.objects.filter(asset=self.asset(stock), lifted_by=None, family="").earliest(
            "id"
        )
        self.world.order(lift_hold, self.world.deputy, hold=hold, reason="Sound")
        self.model.holds.remove(stock)

    # Formation

    def swap(self, part, other):
        self.begin(f"swap {part} and {other}")
        self.world.swap(self.asset(part), self.asset(other))
        self.model.move(
            [
                (part, other.parent, other.parent and other.position),
                (other, part.parent, part.position),
            ]
        )

    def remove(self, part):
        self.begin(f"remove {part}")
        self.world.remove(self.asset(part))
        self.model.move([(part, None, None)])

    def fit(self, part, parent, position):
        self.begin(f"fit {part} to {parent} at {position}")
        self.world.fit(self.asset(part), self.asset(parent), position)
        self.model.move([(part, parent, position)])

    def reform(self, train, cars):
        self.begin(f"re-form {train} as {cars}")
        self.world.reform(self.asset(train), [self.asset(car) for car in cars])
        dropped = [(car, None, None) for car in train.fitted if car not in cars]
        self.model.move(dropped + [(car, train, place) for place, car in enumerate(cars, 1)])

    # Running

    def run(self, train, hours, km, ended_at=None, release=None):
        under = f" under {self.name(release)}" if release else ""
        self.begin(f"#{len(self.entries)} {train} ran {hours} h, {km} km{under}, to {ended_at}")
        given = {"ended_at": ended_at, "planned_in": self.entries.get(release)}
        entry = self.world.run(hours, km, asset=self.asset(train), **given)
        self.entries[self.model.run(train, hours, km, ended_at or self.model.now, release)] = entry

    def correct_run(self, run, hours, km):
        self.begin(f"correct run {self.name(run)} to {hours} h, {km} km")
        old = self.world.fresh(self.entries[run])
        given = {"corrects": old, "remark": "A typo", "planned_in": self.entries.get(run.release)}
        self.entries[run] = self.world.run(hours, km, asset=old.asset, **given)
        self.model.correct_run(run, hours, km)

    def approve_correction(self, run):
        self.put_name_to(run, "foreman")
        self.model.approve_correction(run)

    def order_for(self, train, write, by, **given):
        """Gives the entry, or the refusal."""
        asset = self.asset(train)
        seen = self.world.status(asset).fingerprint
        try:
            return self.world.order(write, by, train=asset, seen=seen, **given), None
        except Refused as refusal:
            self.log.append(f"    refused: {refusal.code}")
            return None, refusal

    def release(self, train, hours, km):
        self.begin(f"#{len(self.entries)} release {train} for {hours} h, {km} km")
        entry, refusal = self.order_for(
            train, release_train, self.world.foreman, hours=hours, km=km
        )
        if refusal:
            assert not self.model.may_release(train, hours, km, strict=True), refusal.message
            self.seen[f"release refused: {refusal.code}"] += 1
            return False
        assert self.model.may_release(train, hours, km, strict=False), "Wrongly released"
        self.entries[self.model.release(train, hours, km)] = entry
        self.seen["released"] += 1
        return True

    def accept(self, train):
        self.begin(f"the driver accepts {train}")
        _entry, refusal = self.order_for(train, accept_train, self.world.driver)
        if refusal:
            assert not self.model.in_force(train, strict=True), refusal.message
        else:
            assert self.model.in_force(train, strict=False), "Wrongly accepted"
        self.seen["acceptance refused" if refusal else "accepted"] += 1

    # The judgement

    def compare(self):
        self.model.lapse_releases()
        trains = self.model.all("train")
        assets = [self.asset(train) for train in trains]
        board = statuses(assets, metro=self.world.metro, now=self.world.now)
        for train, status in zip(trains, board, strict=True):
            self.compare_blocks(train, status.readiness.blockers)
            ready = status.state not in NOT_READY
            if ready:
                assert self.model.in_force(train, strict=False), f"{train} is wrongly ready"
            else:
                assert not self.model.in_force(train, strict=True), f"{train} should be ready"
            self.seen[f"state: {status.state}"] += 1

    def compare_blocks(self, train, blockers):
        """Part by part and cause by cause, or one block would hide the loss of another."""
        shown = {(blocker.asset.number, str(blocker.cause)) for blocker in blockers}
        certain, possible = (
            {(block.stock.number, block.cause) for block in self.model.blocks(train, strict)}
            for strict in (False, True)
        )
        # Unsigned work is not listed a second time when another block is shown as awaiting it.
        awaited = {(b.asset.number, "unsigned") for b in blockers if b.awaiting}
        assert not (lost := certain - shown - awaited), f"{train} is not blocked by {lost}"
        assert not (extra := shown - possible), f"{train} is blocked for no reason by {extra}"
        self.seen.update(f"block: {cause}" for cause in {cause for _number, cause in certain})
        self.seen["left open by the rules"] += bool(possible) and not certain
