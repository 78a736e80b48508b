"""Does each thing to the product and to the model, and then compares the two."""

from collections import Counter
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

from escalators.hours import record_hours
from escalators.modes import set_mode
from inspections.defects.faults import report_fault
from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.procedures.batches import Inspection, record_inspections
from inspections.rules.errors import InputError
from tests.escalators.machine.model import (
    ACCEPTANCE,
    BRAKES,
    CHECK,
    EXAMINATION,
    LICENSED,
    PERMIT,
    RUNS,
    Escalator,
    Outage,
)
from tests.station import EXAMINED, PASSPORT

OUTSIDER = {"outsider": "Test Inspector", "body": "Test Body", "document": "77/1"}
# Maintenance cannot be phoned, so only these rules let an escalator's return be.
ISOLATED = "kinds: {escalator: {outage: isolation}}"


class Twin:
    def __init__(self, world, clock, api, *, in_service=True, isolated=False):
        self.world, self.hall, self.clock, self.api = world, world.hall, clock, api
        self.log, self.seen = [], Counter()
        self.rows = {}  # the product's row for each of the model's defects and outages
        self.endings, self.phoned = {}, []
        now = world.now.replace(second=0, microsecond=0) + timedelta(minutes=10)
        clock.move_to(now, tick=False)
        hall = self.hall
        if isolated:
            world.adopt_rules(ISOLATED)
        self.leader = hall.head if isolated else hall.operator
        self.consenter = hall.officer if isolated else hall.dispatcher
        if in_service:
            hall.first = hall.add_escalator("3")
        else:
            hall.first = hall.add("escalator", "3", "escalators", **PASSPORT)
        self.asset, self.client = hall.first, api(hall.dispatcher)
        self.model = Escalator(now, in_service=in_service, isolated=isolated)
        self.compare()

    def compare(self):
        model = self.model
        shown = self.client.get(f"/api/v1/escalators/{self.asset.id}/").json()
        reasons = {self.reason(blocker) for blocker in shown["readiness"]["blockers"]}
        found, due = (shown["state"], reasons), (model.state(), model.reasons())
        assert found == due, f"The API gives {found}, and the model {due}"
        assert shown["mode"] in model.modes(), f"The API gives the mode {shown['mode']}"
        self.seen[f"state: {shown['state']}"] += 1
        self.seen[f"mode: {shown['mode']}"] += 1
        # One block can hide the loss of another, so those that stand alone are counted.
        if len(alone := reasons - {CHECK} or reasons) == 1:
            self.seen[f"only: {min(alone)}, {shown['state']}"] += 1

    def reason(self, blocker):
        if blocker["cause"] == "hold":
            stops = {stop.entry.hold.id for stop in self.model.stops}
            return "stop" if blocker["hold"] in stops else "out_of_use"
        if blocker["cause"] in ("overdue", "follow_up"):
            return (blocker["period"] or blocker["procedure"])[len("escalator.") :]
        return blocker["cause"]

    def move(self, span):
        self.model.now += span
        self.clock.move_to(self.model.now, tick=False)

    def begin(self, name, *details):
        """Each step takes a minute, so that their order is also the order of their times."""
        self.move(timedelta(minutes=1))
        self.name = name
        self.log.append(f"{self.model.now:%F %R} UTC {name} {' '.join(map(str, details))}")

    def attempt(self, write, allowed=True):
        """Gives what was written, or None if it was refused."""
        try:
            written = write()
        except (Refused, InputError) as error:
            if allowed:
                raise AssertionError(f"Refused, though no rule forbids it: {error}") from error
            self.log[-1] += f" (refused: {error})"
            self.seen[f"refused: {self.name}"] += 1
            return None
        assert allowed is not False, f"Taken, in spite of {sorted(self.model.reasons())}"
        self.seen[f"taken: {self.name}"] += 1
        return written

    def note(self, defect, *entries):
        found = {finding.defect for entry in entries for finding in entry.findings.all()}
        assert len(found) == bool(defect)
        if defect:
            [row] = found
            assert self.rows.setdefault(defect, row) == row
            self.seen[f"failed: {self.name}"] += 1

    def wait(self, span):
        self.begin("wait", span)
        self.move(span)
        self.seen["taken: wait"] += 1
        self.compare()

    def check(self, gap_mm=3, stopping_mm=600, signed=True):
        self.begin(CHECK, gap_mm, stopping_mm, "" if signed else "unsigned")
        readings = {"magnet_gap_mm": gap_mm, "stopping_distance_mm": stopping_mm}
        entry = self.attempt(lambda: self.hall.check(signed=signed, **readings))
        self.note(self.model.check(gap_mm, stopping_mm, signed), entry)
        self.compare()
        return entry

    def test_brakes(self, runs=None):
        runs = runs or dict.fromkeys(RUNS, 600)
        self.begin(BRAKES, runs)
        entries = self.attempt(lambda: self.hall.test_brakes([(*r, mm) for r, mm in runs.items()]))
        self.note(self.model.test_brakes(runs), *entries)
        self.compare()
        return entries

    def miscorrect_a_run(self):
        """A run is corrected to a failure. That is rejected and voided, and leaves no trace."""
        world, hall, run = self.world, self.hall, self.test_brakes()[0]
        self.begin("miscorrect")
        item = Inspection(
            id=uuid4(),
            asset=self.asset,
            procedure=run.procedure,
            readings=run.readings | {"stopping_distance_mm": 950},
            corrects=run,
            remark="Misread",
        )
        [wrong] = self.attempt(
            lambda: record_inspections(inspections=[item], author=hall.operator, now=world.now)
        )
        assert hall.state() in ("stopped", "in_repair")
        world.sign(wrong, hall.operator)
        world.sign(wrong, hall.foreman, rejection="It was read right")
        assert hall.state() in ("stopped", "in_repair")
        world.void(wrong.findings.get().defect, hall.foreman)
        self.model.blocked_since_mode = True
        self.compare()

    def examine(self, stage="in_service", step_gap_mm=5):
        work = LICENSED if stage == "overhauled" else EXAMINATION
        self.begin(f"examination, {stage}", step_gap_mm)
        readings = EXAMINED | {"stage": stage, "step_gap_mm": step_gap_mm, "skirt_gap_right_mm": 5}
        readings |= OUTSIDER if work == LICENSED else {}
        allowed = self.model.may_examine(work, stage, step_gap_mm)
        if entry := self.attempt(lambda: self.hall.work(work, readings), allowed):
            self.note(self.model.examine(work, stage, step_gap_mm), entry)
        self.compare()
        return entry

    def overhaul(self):
        self.begin("overhaul")
        self.attempt(lambda: self.hall.work("overhaul", {"order": "17"}))
        self.model.overhaul()
        self.compare()

    def accept(self, passed=True):
        self.begin(ACCEPTANCE, passed)
        hall = self.hall
        entry = self.attempt(
            lambda: hall.work(ACCEPTANCE, {"passed": passed}, hall.foreman, hall.head),
            self.model.may_accept(passed),
        )
        if entry:
            self.note(self.model.accept(passed), entry)
        self.compare()
        return entry

    def permit(self):
        self.begin(PERMIT)
        if self.attempt(lambda: self.hall.work(PERMIT, OUTSIDER), self.model.may_permit()):
            self.model.permit()
        self.compare()

    def report_fault(self, mild=False):
        self.begin("mild fault" if mild else "unfit fault")
        text = f"{'A dark lamp' if mild else 'A cracked chain'}, {len(self.log)}"
        given = {"asset": self.asset, "description": text}
        given["severity"] = "defect" if mild else "unfit"
        entry = self.attempt(lambda: self.world.do(report_fault, self.hall.officer, **given))
        self.note(self.model.find(None, text, mild), entry)
        self.compare()

    def repair(self, defect, delay=None):
        """Measures it again if it was measured. `delay` passes before the repair is entered."""
        world, hall = self.world, self.hall
        proof = {
            None: lambda: None,
            CHECK: self.check,
            BRAKES: lambda: self.test_brakes({defect.what: 600})[0],
            EXAMINATION: self.examine,
            ACCEPTANCE: self.accept,
        }[defect.work]()
        if defect.work and not proof:
            return
        proved_at = self.model.now
        if delay:
            self.wait(delay)
        self.begin("repair", defect.what)
        row = world.fresh(self.rows[defect])
        entry = self.attempt(lambda: world.repair(row, proof, hall.operator))
        world.sign(entry, hall.operator)
        self.model.repair(defect, proved_at)
        self.compare()
        self.begin("countersign")
        self.attempt(lambda: world.sign(entry, hall.foreman))
        self.model.defects.remove(defect)
        self.compare()

    def stop(self):
        self.begin("stop")
        self.model.stops.append(self.attempt(self.hall.stop))
        self.model.lapse()
        self.compare()

    def clear(self, stop, restart=False):
        """The bundled rules allow no restart with the cause left in place."""
        self.begin("clear", "by a restart" if restart else "")
        if self.attempt(lambda: self.hall.clear(stop, "overload", restart=restart), not restart):
            self.model.stops.remove(stop)
            self.model.lapse()
        self.compare()

    def take_out(self):
        self.begin("take out")
        allowed = self.model.may_take_out()
        if row := self.attempt(lambda: self.hall.take_out(self.asset, self.leader), allowed):
            self.model.outages.append(outage := Outage())
            self.rows[outage] = row
        self.compare()

    def consent(self, outage):
        self.begin("consent")
        self.attempt(lambda: self.world.sign(self.rows[outage].entry, self.consenter))
        outage.step = "out"
        self.model.lapse()
        self.compare()

    def put_back(self, outage, phoned=False):
        self.begin("phoned return" if phoned else "return")
        model, row = self.model, self.world.fresh(self.rows[outage])
        by, given = (self.hall.officer, {"sender": self.leader}) if phoned else (self.leader, {})
        allowed = model.may_report_ready() and (model.isolated or not phoned)
        if entry := self.attempt(lambda: self.hall.put_back(row, by, **given), allowed):
            self.endings[outage], outage.step = entry, "ended" if phoned else "reported"
            self.phoned += [outage] if phoned else []
        self.compare()

    def acknowledge(self, outage):
        self.begin("acknowledge")
        entry, allowed = self.endings[outage], self.model.may_end_outage()
        if self.attempt(lambda: self.world.sign(entry, self.consenter), allowed):
            outage.step = "ended"
        self.compare()

    def reject_return(self, outage):
        """The sender denies a phoned return, or the last signer refuses a written one."""
        entry, by = self.endings[outage], self.consenter
        self.begin("deny the call" if outage in self.phoned else "reject the return")
        if outage in self.phoned:
            self.phoned.remove(outage)
            entry, by = Entry.objects.get(kind="phoned_message", refers_to=entry), self.leader
        self.attempt(lambda: self.world.sign(entry, by, rejection="It is not finished"))
        outage.step = "out"
        self.compare()

    def set_mode(self, mode):
        self.begin(f"mode {mode}")
        given = {"escalator": self.asset, "mode": mode}
        allowed = self.model.may_set_mode(mode)
        if self.attempt(lambda: self.world.do(set_mode, self.hall.operator, **given), allowed):
            self.model.set_mode(mode)
        self.compare()

    def record_hours(self, hours):
        """The bundled rules set no distance between overhauls, so hours block nothing."""
        self.wait(timedelta(hours=hours))
        self.begin("hours", hours)
        given = {"escalator": self.asset, "hours": Decimal(hours)}
        self.attempt(lambda: self.world.do(record_hours, self.hall.operator, **given))
        self.compare()
