"""One seeded walk through a depot's days."""

from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from random import Random

from inspections.errors import Refused
from tests.rollingstock.walks.choices import (
    DEPENDING_ON_THE_AXLE,
    FAILING,
    LONG_RUN,
    PASSING,
    PLANS,
    RUNS,
    SOUND,
    SOUND_IN_FULL,
)
from tests.rollingstock.walks.terms import (
    AXLE_TESTS,
    MAINTENANCE,
    MEASUREMENT,
    REQUIRED,
    TURNING,
    end_of_operating_day,
    judge_wheels,
)
from tests.rollingstock.walks.twin import TwinDepot
from tests.world import START

STEPS_IN_A_WALK = 80
LAST_MOMENT = START + timedelta(days=150)  # short of the periods that the model leaves out
LONGEST_TRAIN = 3


class Walk:
    """Each step does one thing that is possible now, or returns False if there is none."""

    def __init__(self, seed, world, clock):
        self.random, self.twin = Random(seed), TwinDepot(world, clock)
        self.model, self.trains = self.twin.model, self.twin.model.all("train")
        self.repairs, self.accepted = [], []

    def go(self):
        for number in range(1, STEPS_IN_A_WALK + 1):
            if number % (STEPS_IN_A_WALK // 2):
                self.step()
            else:
                self.clear_and_release()

    def step(self):
        blocks = [block for train in self.trains for block in self.model.blocks(train, True)]
        weights = {
            self.measure: 8,
            self.correct_measurement: 5,
            self.maintain: 4,
            self.turn_wheels: 2,
            self.check_axle: 4,
            self.sign: 8,
            self.reject: 3,
            self.report_fault: 2,
            self.hold: 2,
            self.repair: 6,
            self.countersign: 6,
            self.swap_wheelsets: 4,
            self.swap_onto_a_stricter_axle: 8,
            self.swap_and_swap_back: 4,
            self.remove_wheelset: 1,
            self.swap_cars: 2,
            self.reform: 3,
            self.run: 3,
            self.run_entered_late: 4,
            self.run_under_a_release: 3,
            self.correct_run: 3,
            self.approve_run_correction: 3,
            self.release: 20,
            self.accept: 10,
            self.let_time_pass: 7,
            # The more that blocks, the more mending, so that trains keep coming back to ready.
            self.mend_one_block: 8 * len(blocks),
        }
        while True:
            [step] = self.random.choices(list(weights), list(weights.values()))
            if step() is not False:
                break
        self.twin.seen[f"step: {step.__name__}"] += 1
        self.kinds_of_step = [each.__name__ for each in weights]
        self.twin.compare()

    def chance(self, share):
        return self.random.random() < share

    def pick(self, choices):
        return self.random.choice(choices) if choices else None

    def in_trains(self, kind=None):
        return [s for train in self.trains for s in train.tree if kind in (None, s.kind)]

    def released_trains(self):
        return [train for train in self.trains if self.model.in_force(train, strict=False)]

    def some_wheelset(self):
        """Often one with a recent history, since the hard cases need several entries on one."""
        recent = [w.stock for w in self.model.works[-6:] if w.stock.kind == "wheelset"]
        recent = [wheelset for wheelset in recent if wheelset.parent]
        fitted = [wheelset for wheelset in self.model.all("wheelset") if wheelset.parent]
        return self.pick((self.chance(0.6) and recent) or self.in_trains("wheelset") or fitted)

    def some_readings(self):
        return self.pick(
            self.pick([PASSING, DEPENDING_ON_THE_AXLE, DEPENDING_ON_THE_AXLE, FAILING])
        )

    def some_figures(self, choices):
        return tuple(Decimal(figure) for figure in self.pick(choices))

    def perhaps_sign(self, work):
        if self.chance(0.5):
            self.twin.compare()
            self.twin.sign_fully(work)

    # Inspections

    def measure(self):
        readings = dict(self.some_readings())
        if self.chance(0.2):
            del readings[self.pick(REQUIRED)]
        self.perhaps_sign(self.twin.record(self.some_wheelset(), MEASUREMENT, readings))

    def correct_measurement(self):
        current = [
            work
            for work in self.model.works
            if work.procedure == MEASUREMENT
            and work.stock.parent
            and not (work.rejected or work.correction)
        ]
        proofs = [f.closed_by.remeasurement for f in self.model.findings if f.closed_by]
        if not (old := self.pick(current[-3:] + [work for work in current if work in proofs][-2:])):
            return False
        readings = SOUND if self.chance(0.4) else self.some_readings()
        return self.perhaps_sign(self.twin.record(old.stock, MEASUREMENT, readings, corrects=old))

    def maintain(self):
        car, procedure = self.pick(self.model.all("car")), self.pick(MAINTENANCE)
        faults = ["coupler"] if self.chance(0.15) else []
        self.perhaps_sign(self.twin.record(car, procedure, {"faults": faults}))

    def turn_wheels(self):
        readings = self.pick(PASSING) if self.chance(0.8) else self.some_readings()
        lathe = {"lathe": "kzh_20" if self.chance(0.75) else "a_41"}
        self.perhaps_sign(self.twin.record(self.some_wheelset(), TURNING, readings | lathe))

    def check_axle(self):
        turned = [work.stock for work in self.model.works[-10:] if work.procedure == TURNING]
        if not (wheelset := self.pick(turned)):
            return False
        readings = {"passed": self.chance(0.8)}
        return self.perhaps_sign(self.twin.record(wheelset, self.pick(AXLE_TESTS), readings))

    def awaiting_work(self):
        works = [w for w in self.model.works if w.awaits and not (w.rejected or w.correction)]
        return self.pick(works[-5:])

    def sign(self):
        return self.twin.sign(work) if (work := self.awaiting_work()) else False

    def reject(self):
        return self.twin.reject(work) if (work := self.awaiting_work()) else False

    # Defects and holds

    def report_fault(self):
        stock = self.pick(self.trains + self.model.all("car"))
        self.twin.report(stock, mild=self.chance(0.6))

    def hold(self):
        self.twin.hold(self.pick(self.in_trains(self.pick(["train", "train", None]))))

    def record_repair(self, stock, check, readings):
        if not (defect := self.twin.defect(stock, check)):
            return None
        self.repairs = [r for r in self.repairs if (r.stock, r.check) != (stock, check)]
        remeasurement = None
        if check[0] in AXLE_TESTS:
            remeasurement = self.twin.record(stock, check[0], {"passed": True})
        elif stock.kind == "wheelset":
            remeasurement = self.twin.record(stock, MEASUREMENT, readings)
        return self.twin.repair(defect, stock, check, remeasurement)

    def repair(self):
        tree = self.in_trains()
        finding = self.pick(
            [f for f in self.model.findings if f.is_open(False) and f.stock in tree]
        )
        if not finding:
            return False
        stock, check, readings = finding.stock, finding.check, SOUND_IN_FULL
        if stock.kind == "wheelset":
            choices = PASSING + DEPENDING_ON_THE_AXLE
            readings = self.pick([r for r in choices if judge_wheels(r, stock).get(check)])
        repair = self.record_repair(stock, check, readings)
        self.repairs.append(repair)
        return None

    def countersign(self):
        if not (repair := self.pick(self.repairs)):
            return False
        self.repairs.remove(repair)
        proof = repair.remeasurement
        if proof and proof.corrections:
            return False  # the rules do not say which version the repair then rests on
        if proof and not proof.rejected:
            self.twin.sign_fully(proof)
        sightings = self.model.sightings(repair.stock, repair.check, strict=False)
        since = [
            finding
            for finding in self.model.findings
            if (finding.stock, finding.check) == (repair.stock, repair.check)
            and finding.found_at > repair.recorded_at
        ]
        disproved = (proof and proof.rejected) or any(
            finding in sightings and (not proof or finding.source.done_at >= proof.done_at)
            for finding in since
        )
        if disproved:
            # The model leaves the defect open, so the comparison fails if the product closes it.
            with suppress(Refused):
                self.twin.put_name_to(repair, "foreman")
        elif sightings and not since:
            self.twin.countersign(repair)
        return None

    # Formation

    def swap_wheelsets(self):
        part = self.some_wheelset()
        self.twin.swap(part, self.pick([w for w in self.model.all("wheelset") if w is not part]))

    def swap_onto_a_stricter_axle(self):
        pairs = [
            (work.stock, other)
            for work in self.model.works[-8:]
            if work.procedure == MEASUREMENT and work.passed and work.stock.parent
            for other in self.in_trains("wheelset")
            if other is not work.stock and not all(judge_wheels(work.readings, other).values())
        ]
        return self.twin.swap(*self.pick(pairs)) if pairs else False

    def swap_and_swap_back(self):
        """The train is as it was released, yet the release must not come back."""
        if not (train := self.pick(self.released_trains())):
            return False
        part = self.pick(self.pick(train.fitted).fitted)
        spare = self.pick([w for w in self.model.all("wheelset") if not w.parent])
        self.twin.swap(part, spare)
        self.twin.compare()
        return self.twin.swap(spare, part)

    def remove_wheelset(self):
        self.twin.remove(self.some_wheelset())

    def swap_cars(self):
        if not (car := self.pick(self.in_trains("car"))):
            return False
        return self.twin.swap(car, self.pick([c for c in self.model.all("car") if c is not car]))

    def reform(self):
        train = self.pick(self.trains)
        cars = self.random.sample(self.model.all("car"), self.random.randint(1, LONGEST_TRAIN))
        return self.twin.reform(train, cars) if cars != train.fitted else False

    # Running

    def run(self, ended_at=None):
        train = self.pick(self.trains)
        if not self.model.formation(train, ended_at or self.model.now):
            return False
        figures = self.some_figures([LONG_RUN] if self.chance(0.05) else RUNS[1:])
        return self.twin.run(train, *figures, ended_at)

    def run_entered_late(self):
        """It ended just before some change of parts or some work."""
        moments = [since for since, _formation in self.model.formations[1:][-3:]]
        moments += [w.done_at for w in self.model.works if w.procedure in MAINTENANCE][-1:]
        # Never at quite the same moment, since the same run twice is refused.
        before = timedelta(seconds=0.5, microseconds=len(self.model.runs))
        return self.run(self.pick(moments) - before) if moments else False

    def run_under_a_release(self):
        if not (release := self.pick([r for r in self.model.releases if not r.returned])):
            return False
        ended_at = self.pick([None, release.signed_at + timedelta(seconds=0.5)])
        return self.twin.run(release.train, *self.some_figures(RUNS), ended_at, release)

    def correct_run(self):
        if not (run := self.pick([run for run in self.model.runs if run.km and not run.proposed])):
            return False
        figures = self.some_figures(RUNS[1:])
        return self.twin.correct_run(run, *figures) if figures != (run.hours, run.km) else False

    def approve_run_correction(self):
        run = self.pick([run for run in self.model.runs if run.proposed])
        return self.twin.approve_correction(run) if run else False

    def release(self):
        waiting = [
            train
            for train in self.trains
            if not (self.model.blocks(train, False) or self.model.in_force(train, False))
        ]
        if not (train := self.pick(self.trains if self.chance(0.25) else waiting)):
            return False
        self.twin.release(train, *self.some_figures(PLANS))
        return None

    def accept(self):
        if not (train := self.pick(self.trains if self.chance(0.2) else self.released_trains())):
            return False
        if release := self.model.in_force(train, strict=False):
            if release in self.accepted:
                return False
            self.accepted.append(release)
        return self.twin.accept(train)

    def let_time_pass(self):
        rest_of_day = end_of_operating_day(self.model.now) - self.model.now
        span = self.pick(
            [
                timedelta(minutes=self.random.randint(1, 90)),
                timedelta(hours=self.random.randint(2, 23)),
                max(rest_of_day - timedelta(minutes=1), timedelta(0)),
                rest_of_day,
                timedelta(days=self.random.randint(1, 13)),
                timedelta(weeks=self.random.randint(2, 5)),
            ]
        )
        if self.model.now + span > LAST_MOMENT:
            return False
        self.twin.begin(f"{span} passes")
        return self.twin.pass_time(span)

    # The ways out

    def mend_one_block(self):
        self.mend(self.pick([b for train in self.trains for b in self.model.blocks(train, True)]))

    def mend(self, block):
        """The documented way out, through the product's own writes."""
        stock, cause, about = block
        self.twin.seen[f"way out: {cause}"] += 1
        if cause in ("defect", "repair_overdue"):
            if stock.kind != "wheelset" and self.chance(0.3):
                self.twin.void(self.twin.defect(stock, about), stock, about)
            elif repair := self.record_repair(stock, about, SOUND_IN_FULL):
                if repair.remeasurement:
                    self.twin.sign_fully(repair.remeasurement)
                self.twin.countersign(repair)
        elif cause == "hold":
            self.twin.lift(stock)
        elif cause == "part_missing":
            self.fill(stock, about)
        elif cause == "incomplete":
            self.do_in_full(stock, MEASUREMENT)
        elif cause == "unsigned" and not about.rejected:
            self.twin.sign_fully(about)
        elif cause == "unsigned":
            self.do_in_full(stock, about.procedure)
        elif cause == "overdue":
            *_lower, highest = self.model.overdue(stock, True, self.model.now)
            self.enter_real_runs(stock)
            self.do_in_full(stock, highest)
        else:
            self.do_in_full(stock, about)

    def do_in_full(self, stock, procedure):
        if procedure == MEASUREMENT:
            work = self.twin.record(stock, MEASUREMENT, SOUND)
        elif procedure == TURNING:
            work = self.twin.record(stock, procedure, SOUND | {"lathe": "a_41"})
        else:
            readings = {"faults": []} if procedure in MAINTENANCE else {"passed": True}
            work = self.twin.record(stock, procedure, readings)
        self.twin.sign_fully(work)

    def enter_real_runs(self, stock):
        for release in self.model.releases:
            if stock in release.parts and not release.returned:
                self.twin.run(release.train, Decimal(0), Decimal(0), release=release)

    def fill(self, whole, position):
        kind = "car" if whole.kind == "train" else "wheelset"
        spares = [part for part in self.model.all(kind) if not part.parent]
        if whole.kind == "train" and whole.parts:
            self.twin.reform(whole, whole.fitted)
        else:
            self.twin.fit(self.pick(spares), whole, position)

    def clear_and_release(self):
        hours, km = Decimal(2), Decimal(70)
        for train in self.trains:
            self.enter_real_runs(train)
            for _attempt in range(100):
                if not (blocks := self.model.blocks(train, strict=True)):
                    break
                self.mend(blocks[0])
            if self.model.plan_passes_a_limit(train, hours, km, strict=True):
                self.make_room_for(train, hours, km)
            assert self.twin.release(train, hours, km), f"{train} has no way out"
            self.twin.compare()

    def make_room_for(self, train, hours, km):
        end = self.model.now + timedelta(hours=float(hours), minutes=10)
        for stock in train.tree:
            if due := list(self.model.overdue(stock, True, end, hours, km)):
                self.enter_real_runs(stock)
                self.do_in_full(stock, due[-1])
        for finding in list(self.model.findings):
            if finding.mild and finding.is_open(True) and finding.stock in train.tree:
                self.mend((finding.stock, "defect", finding.check))
