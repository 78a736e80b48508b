"""One seeded walk through an escalator's life. The model alone chooses the steps."""

import random
from datetime import datetime, time, timedelta

from tests.escalators.machine.model import (
    ACCEPTANCE,
    BRAKES,
    DAY_STARTS_AT,
    EXAMINATION,
    LICENSED,
    PERMIT,
    RUNS,
    STEP_GAP_MM,
    STOPPING_MM,
    ZONE,
    operating_day,
)

# The test staff's certificates expire soon after.
LAST_MOMENT = datetime(2027, 12, 1, tzinfo=ZONE)
WEIGHTS = {
    "check": 8,
    "fail_a_check": 2,
    "test_brakes": 5,
    "miscorrect_a_run": 1,
    "examine": 4,
    "permit": 2,
    "overhaul": 2,
    "accept": 2,
    "report_fault": 4,
    "repair": 3,
    "stop": 3,
    "clear": 4,
    "take_out": 4,
    "put_back": 14,
    "acknowledge": 10,
    "reject_return": 10,
    "set_mode": 10,
    "record_hours": 1,
    "wait": 5,
    "wait_for_a_limit": 5,
    # For each block: the more that blocks, the more mending, so that it is often nearly ready.
    "mend": 22,
}


class Walk:
    def __init__(self, seed, twin):
        self.dice, self.twin, self.model = random.Random(seed), twin, twin.model

    def go(self, steps):
        for _ in range(steps):
            weights = WEIGHTS | {"mend": WEIGHTS["mend"] * len(self.model.reasons())}
            if self.model.after_overhaul[:1] == [ACCEPTANCE]:
                weights |= {"accept": 25, "report_fault": 25, "examine": 15, "permit": 15}
            while getattr(self, *self.dice.choices(list(weights), weights.values()))() is False:
                pass
        self.recover()

    def recover(self):
        """The honest way back. Each step removes a block, so it ends or the product refuses."""
        self.twin.log.append("The way back:")
        for _ in range(100):
            if self.mend() is False:
                break
        self.twin.set_mode("up")
        assert (self.twin.hall.state(), self.twin.hall.status().mode) == ("ready", "up")

    def mend(self):
        twin, model, reasons = self.twin, self.model, self.model.reasons()
        if not reasons:
            return False
        if model.stops:
            return twin.clear(model.stops[0])
        if reasons & {"defect", "repair_overdue"}:
            return twin.repair(min(model.defects, key=lambda defect: defect.work == ACCEPTANCE))
        # In either order, so that each is sometimes the last thing lacking.
        brakes_first = not reasons & {EXAMINATION, PERMIT} or self.dice.random() < 0.3
        if reasons & {BRAKES, "incomplete"} and brakes_first:
            twin.test_brakes()
        elif ACCEPTANCE in reasons:
            twin.accept()
        elif LICENSED in reasons:
            twin.examine("overhauled")
        elif EXAMINATION in reasons:
            twin.examine("in_service" if model.examined_until else "installed")
        elif PERMIT in reasons:
            twin.permit()
        elif model.at("reported") and model.may_end_outage():
            twin.acknowledge(model.at("reported")[0])
        elif model.at("out") and model.may_report_ready():
            twin.put_back(model.at("out")[0], model.isolated and self.dice.random() < 0.7)
        else:
            twin.check()
        return None

    def with_one_of(self, things, step, *more):
        if not things:
            return False
        return step(self.dice.choice(things), *more)

    def distance(self, brake, passing):
        least, most = STOPPING_MM[brake]
        return self.dice.choice([least, 600, most] if passing else [least - 1, most + 1])

    def check(self):
        gap_mm, signed = self.dice.choice([2, 3, 4]), self.dice.random() < 0.8
        self.twin.check(gap_mm, self.distance("service", True), signed)

    def fail_a_check(self):
        readings = self.dice.choice([(5, 600), (3, self.distance("service", False))])
        self.twin.check(*readings, signed=self.dice.random() < 0.5)

    def test_brakes(self):
        runs = {run: self.distance(run[0], True) for run in RUNS}
        run, how = self.dice.choice(RUNS), self.dice.choice(["pass", "fail", "unread", "left out"])
        if how == "left out":
            del runs[run]
        elif how != "pass":
            runs[run] = self.distance(run[0], False) if how == "fail" else None
        self.twin.test_brakes(runs)
        self.twin.seen[f"brake run: {how}"] += 1

    def miscorrect_a_run(self):
        # Its finding would join an open defect, and voiding that would take back both.
        if any(defect.work == BRAKES for defect in self.model.defects):
            return False
        return self.twin.miscorrect_a_run()

    def examine(self):
        stage = self.dice.choice(list(STEP_GAP_MM))
        self.twin.examine(stage, STEP_GAP_MM[stage] + (self.dice.random() < 0.3))

    def permit(self):
        self.twin.permit()

    def overhaul(self):
        self.twin.overhaul()

    def accept(self):
        self.twin.accept(self.dice.random() < 0.75)

    def report_fault(self):
        self.twin.report_fault(mild=self.dice.random() < 0.4)

    def repair(self):
        delay = self.dice.choice([None, timedelta(minutes=58), timedelta(minutes=61)])
        return self.with_one_of(self.model.defects, self.twin.repair, delay)

    def stop(self):
        self.twin.stop()

    def clear(self):
        return self.with_one_of(self.model.stops, self.twin.clear, self.dice.random() < 0.5)

    def take_out(self):
        if not self.model.at("requested"):
            self.twin.take_out()
        if self.dice.random() < 0.8:
            self.with_one_of(self.model.at("requested"), self.twin.consent)

    def put_back(self):
        return self.with_one_of(self.model.at("out"), self.twin.put_back, self.dice.random() < 0.4)

    def acknowledge(self):
        return self.with_one_of(self.model.at("reported"), self.twin.acknowledge)

    def reject_return(self):
        return self.with_one_of(
            self.model.at("reported") + self.twin.phoned, self.twin.reject_return
        )

    def set_mode(self):
        self.twin.set_mode(self.dice.choice(["up", "down", "reserve"]))

    def record_hours(self):
        self.twin.record_hours(self.dice.randint(1, 19))

    def wait(self):
        unit, most = self.dice.choice([("minutes", 90), ("hours", 30), ("days", 20), ("days", 400)])
        span = timedelta(**{unit: self.dice.randint(1, most)})
        return self.model.now + span < LAST_MOMENT and self.twin.wait(span)

    def wait_for_a_limit(self):
        """To the last minute in which something holds, and then past it."""
        model = self.model
        days = [model.examined_until, *(defect.mild_until for defect in model.defects)]
        ends = [(day, 0) for day in days if day] + [(operating_day(model.now), DAY_STARTS_AT)]
        day, hour = self.dice.choice(ends)
        end = datetime.combine(day + timedelta(1), time(hour), ZONE)
        span = end - model.now - timedelta(minutes=2)
        if span < timedelta(0) or end > LAST_MOMENT:
            return False
        self.twin.wait(span)
        return self.twin.wait(timedelta(minutes=1))
