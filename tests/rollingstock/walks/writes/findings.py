"""Inspections, faults, repairs and holds, in the product and in the model."""

from inspections.defects import models as product
from inspections.readiness.holds import lift_hold, place_hold
from inspections.repairs.orders import extend_repair_date
from tests.refusals import refused
from tests.rollingstock.walks.routes import CALL, IMPORT, send_fault, send_inspection
from tests.rollingstock.walks.terms import AXLE_TESTS, WHEEL_WORK, Hold, LaterDate, Lifting, Repair
from tests.rollingstock.walks.writes.base import Writes


class FindingWrites(Writes):
    def record(
        self, stock, procedure, readings, corrects=None, route=CALL, done_at=None, crew=False
    ):
        """With `crew`, a colleague types it and names the fitter who did it."""
        world, given = self.world, {"confirmed": True}
        amends = f", correcting {self.name(corrects)}" if corrects else ""
        self.begin(f"{procedure} on {stock}{amends}, by {route}, {done_at or 'now'}: {readings}")
        if procedure in WHEEL_WORK:
            given["instrument"] = world.gauge
        if corrects:
            given |= {"corrects": world.fresh(self.entries[corrects]), "remark": "Misread"}
        if done_at:
            given["performed_at"] = done_at
        if crew:
            given["crew"] = [world.fitter]
        by = world.colleague if crew else world.fitter
        entry = send_inspection(world, route, self.asset(stock), procedure, readings, by, **given)
        work = self.keep(self.model.record(stock, procedure, readings, corrects, done_at), entry)
        if route == IMPORT:
            work.imported, work.awaits = True, []
        else:
            assert (entry.verdict == "fit") == work.passed, f"The verdict is {entry.verdict}"
        self.seen[f"finding by {route}"] += not all(work.checks.values())
        return work

    def sign(self, work):
        self.put_name_to(work, work.awaits[0])
        self.model.sign(work)

    def sign_fully(self, work):
        while work.awaits:
            self.sign(work)
        return work

    def sign_as_a_stranger(self, work):
        with refused("not_the_performer"):
            self.put_name_to(work, "colleague")

    def reject(self, work):
        self.put_name_to(work, work.awaits[0], rejection="Not so")
        work.rejected = True

    def report(self, stock, mild, route=CALL, seen_at=None):
        name = f"reported {len(self.log)}"
        self.begin(f"{name}: {'a mild' if mild else 'an unfit'} fault on {stock}, by {route}")
        entry = send_fault(self.world, route, self.asset(stock), name, mild, seen_at)
        self.seen[f"fault by {route}"] += 1
        return self.keep(self.model.report(stock, name, mild), entry)

    def defect(self, stock, check):
        """The product's open defect. None, and forgotten, if the model only suspected one."""
        (key, side), suspected = check, self.model.sightings(stock, check, strict=True)
        found = product.Defect.objects.filter(asset=self.asset(stock), closed_by=None)
        if reported := [self.entries[each] for each in suspected if each in self.entries]:
            found = found.filter(entry__in=reported)
        elif key in AXLE_TESTS:
            found = found.filter(family=key)
        else:
            found = found.filter(check_key=key, side=side)
        if defect := found.order_by("id").first():
            return defect
        assert not self.model.sightings(stock, check, strict=False), f"{stock} lost {check}"
        for finding in suspected:
            self.model.findings.remove(finding)
        return None

    def repair(self, defect, stock, check, remeasurement):
        proof = f", shown by {self.name(remeasurement)}" if remeasurement else ""
        self.begin(f"repair of {check} on {stock}{proof}")
        entry = self.world.repair(defect, self.entries.get(remeasurement))
        repair = self.keep(Repair(stock, check, self.model.now, remeasurement), entry)
        self.put_name_to(repair, "fitter")
        return repair

    def countersign(self, repair):
        self.put_name_to(repair, "foreman")
        self.model.close(repair)

    def void(self, defect, stock, check):
        self.begin(f"void {check} on {stock}")
        self.model.close(self.keep(Repair(stock, check, self.model.now), self.world.void(defect)))

    def give_later_date(self, finding, day):
        self.begin(f"{finding.check} on {finding.stock} may wait until {day}")
        given = {"defect": self.defect(finding.stock, finding.check), "repair_by": day}
        entry = self.world.order(extend_repair_date, self.world.foreman, reason="Parts", **given)
        finding.later_dates.append(self.keep(LaterDate(day), entry))

    def hold(self, stock):
        self.begin(f"hold {stock}")
        entry = self.world.do(
            place_hold, self.world.driver, asset=self.asset(stock), reason="Smoke"
        )
        self.model.holds.append(self.keep(Hold(stock), entry))

    def lift(self, hold):
        """A hold that stands for an unfit defect needs two people, as that defect's repair does."""
        self.begin(f"lift a hold on {hold.stock}")
        held = product.Hold.objects.filter(entry=self.entries.get(hold), lifted_by=None).first()
        if not held:
            assert hold.doubtful, f"{hold.stock} lost a hold"
            hold.annulled = True
            return
        entry = self.world.order(lift_hold, self.world.deputy, hold=held, reason="Sound")
        needs_two = any(f.is_open(strict=False) and not f.mild for f in hold.stands_for)
        if needs_two or self.awaits_signature(entry):
            assert hold.stands_for, "A plain hold needs only one supervisor"
            self.second(entry, "foreman")
            self.seen["lifted by two"] += 1
        hold.lifting = self.keep(Lifting(), entry)
