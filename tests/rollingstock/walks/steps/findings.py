"""Steps that inspect, sign, report, hold and repair."""

from contextlib import suppress
from datetime import timedelta

from inspections.errors import Refused
from inspections.rules.errors import InputError
from tests.rollingstock.walks.choices import DEPENDING_ON_THE_AXLE, PASSING, SOUND, SOUND_IN_FULL
from tests.rollingstock.walks.routes import API, CALL, IMPORT, PAGE, PHONE
from tests.rollingstock.walks.steps.base import Steps
from tests.rollingstock.walks.terms import (
    AXLE_TESTS,
    MAINTENANCE,
    MEASUREMENT,
    REQUIRED,
    TURNING,
    judge_wheels,
    local_day,
)


class FindingSteps(Steps):
    def perhaps_sign(self, work):
        if self.chance(0.5):
            self.twin.compare()
            if work.imported:
                self.twin.put_name_to(work, "foreman")  # which credits nothing
            self.twin.sign_fully(work)

    def some_route(self):
        """With the time of the work, if it comes late from a phone."""
        route = self.pick([CALL, API, PAGE, PHONE])
        moment = self.some_moment_since_the_last_move() if route == PHONE else None
        return (CALL if route == PHONE and not moment else route), moment

    def record(self, stock, procedure, readings):
        route, done_at = self.some_route()
        given = {"route": route, "done_at": done_at, "crew": self.chance(0.15)}
        self.perhaps_sign(self.twin.record(stock, procedure, readings, **given))

    # Inspections

    def measure(self):
        readings = dict(self.some_readings())
        if self.chance(0.2):
            del readings[self.pick(REQUIRED)]
        self.record(self.some_wheelset(), MEASUREMENT, readings)

    def import_measurement(self):
        wheelset, readings = self.some_wheelset(), self.some_readings()
        self.perhaps_sign(self.twin.record(wheelset, MEASUREMENT, readings, route=IMPORT))

    def correct_measurement(self):
        current = [
            work
            for work in self.model.works
            if work.procedure == MEASUREMENT
            and work.stock.parent
            and not (work.rejected or work.correction or work.annulled or work.imported)
        ]
        proofs = [f.closed_by.remeasurement for f in self.model.findings if f.closed_by]
        if not (old := self.pick(current[-3:] + [work for work in current if work in proofs][-2:])):
            return False
        readings = SOUND if self.chance(0.4) else self.some_readings()
        return self.perhaps_sign(self.twin.record(old.stock, MEASUREMENT, readings, corrects=old))

    def maintain(self):
        car, procedure = self.pick(self.model.all("car")), self.pick(MAINTENANCE)
        faults = ["coupler"] if self.chance(0.15) else []
        self.record(car, procedure, {"faults": faults})

    def turn_wheels(self):
        readings = self.pick(PASSING) if self.chance(0.8) else self.some_readings()
        lathe = {"lathe": "kzh_20" if self.chance(0.75) else "a_41"}
        self.record(self.some_wheelset(), TURNING, readings | lathe)

    def check_axle(self):
        turned = [work.stock for work in self.model.works[-10:] if work.procedure == TURNING]
        if not (wheelset := self.pick([each for each in turned if not each.scrapped])):
            return False
        readings = {"passed": self.chance(0.8)}
        return self.perhaps_sign(self.twin.record(wheelset, self.pick(AXLE_TESTS), readings))

    def awaiting_work(self):
        works = [w for w in self.model.works if w.awaits and not (w.rejected or w.correction)]
        return self.pick([w for w in works if not (w.annulled or w.stock.scrapped)][-5:])

    def sign(self):
        return self.twin.sign(work) if (work := self.awaiting_work()) else False

    def sign_as_a_stranger(self):
        work = self.awaiting_work()
        if not work or work.awaits[0] != "fitter":
            return False
        is_author = self.twin.entries[work].author == self.twin.world.colleague
        return False if is_author else self.twin.sign_as_a_stranger(work)

    def reject(self):
        return self.twin.reject(work) if (work := self.awaiting_work()) else False

    # Defects and holds

    def report_fault(self):
        stock = self.pick(self.trains + self.model.all("car"))
        route, seen_at = self.some_route()
        self.twin.report(stock, route != PAGE and self.chance(0.7), route, seen_at)

    def give_later_date(self):
        if not (
            finding := self.pick([f for f in self.model.findings if f.mild and f.is_open(False)])
        ):
            return False
        after = max(finding.repair_by, local_day(self.model.now))
        return self.twin.give_later_date(finding, after + timedelta(self.random.randint(1, 20)))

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
        if repair.stock.scrapped:
            return False
        if proof and proof.corrections:
            return False  # the rules do not say which version the repair then rests on
        is_disowned = proof and (proof.rejected or proof.annulled)
        if proof and not is_disowned:
            self.twin.sign_fully(proof)
        sightings = self.model.sightings(repair.stock, repair.check, strict=False)
        since = [
            finding
            for finding in self.model.findings
            if (finding.stock, finding.check) == (repair.stock, repair.check)
            and finding.found_at > repair.recorded_at
        ]
        disproved = is_disowned or any(
            finding in sightings and (not proof or finding.source.done_at >= proof.done_at)
            for finding in since
        )
        if disproved:
            # The model leaves the defect open, so the comparison fails if the product closes it.
            with suppress(Refused, InputError):
                self.twin.put_name_to(repair, "foreman")
        elif sightings and not since:
            self.twin.countersign(repair)
        return None
