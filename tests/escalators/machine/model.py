"""What the rules allow one escalator, worked out from the docs and the rulebook's data.

It imports nothing from the product, so that the two cannot share a mistake. A `may_` method gives
None where the rules are silent.
"""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Kyiv")
DAY_STARTS_AT = 3
FRESH = timedelta(minutes=60)
REPAIR_DAYS = 10  # for a fault that does not make it unfit

CHECK, BRAKES, EXAMINATION = "prestart", "brake_test", "examination"
ACCEPTANCE, LICENSED, PERMIT = "acceptance", "overhaul_examination", "inspector_permit"
AFTER_OVERHAUL = (ACCEPTANCE, LICENSED, PERMIT)
RUNS = [(brake, way) for brake in ("service", "emergency") for way in ("up", "down")]

# The ranges are the test passport's. At 0.75 m/s, no distance in them decelerates too hard.
MAGNET_GAP_MM = (2, 4)
STOPPING_MM = {"service": (470, 900), "emergency": (250, 700)}
STEP_GAP_MM = {"installed": 6, "overhauled": 7, "in_service": 10}


def within(value, bounds):
    return bounds[0] <= value <= bounds[1]


def operating_day(moment):
    local = moment.astimezone(ZONE)
    return local.date() - timedelta(days=local.hour < DAY_STARTS_AT)


def a_year_after(day):
    year = day.year + 1
    return date(year, day.month, min(day.day, monthrange(year, day.month)[1]))


@dataclass(eq=False)
class Defect:
    work: str | None  # what found it, and must be done again to prove the repair
    what: object
    mild_until: date | None = None


@dataclass(eq=False)
class Outage:
    step: str = "requested"  # then "out", "reported" and "ended"


class Escalator:
    def __init__(self, now, *, in_service, isolated):
        """`isolated`: it is taken out of use as station plant is, and not for maintenance."""
        self.now, self.isolated = now, isolated
        self.brakes_tested = in_service
        self.examined_until = a_year_after(self.today - timedelta(1)) if in_service else None
        self.checked_at = self.lapsed_at = None
        self.after_overhaul, self.owes_permit = [], False
        self.defects, self.stops, self.outages = [], [], []
        self.incomplete = set()
        self.mode, self.mode_day, self.blocked_since_mode = None, None, False

    @property
    def today(self):
        return self.now.astimezone(ZONE).date()

    def is_checked(self):
        if self.checked_at is None or operating_day(self.checked_at) != operating_day(self.now):
            return False
        return self.lapsed_at is None or self.checked_at >= self.lapsed_at

    def unfit(self):
        return [defect for defect in self.defects if not defect.mild_until]

    def at(self, *steps):
        return [outage for outage in self.outages if outage.step in steps]

    def reasons(self):
        """Everything that forbids a start."""
        found = {
            CHECK: not self.is_checked(),
            BRAKES: not self.brakes_tested,
            EXAMINATION: self.examined_until is None or self.today > self.examined_until,
            PERMIT: self.owes_permit,
            "defect": self.unfit(),
            "repair_overdue": any(d.mild_until and d.mild_until < self.today for d in self.defects),
            "incomplete": self.incomplete,
            "stop": self.stops,
            "out_of_use": self.at("out", "reported"),
        }
        return {reason for reason, holds in found.items() if holds} | set(self.after_overhaul)

    def state(self):
        reasons = self.reasons()
        if self.after_overhaul or ("out_of_use" in reasons and not self.isolated):
            return "in_repair"
        if reasons - {CHECK}:
            return "stopped"
        return "unchecked" if reasons else "ready"

    def modes(self):
        """What may be shown. No rule says whether a mode outlasts a block that needs no check."""
        if self.reasons():
            self.blocked_since_mode = True
            return {None}
        if self.mode_day != operating_day(self.now):
            return {None}
        return {self.mode, None} if self.blocked_since_mode else {self.mode}

    def may_set_mode(self, mode):
        if not self.reasons():
            return True
        return None if mode == "reserve" else False

    def set_mode(self, mode):
        self.mode, self.mode_day, self.blocked_since_mode = mode, operating_day(self.now), False

    def lapse(self, at=None):
        self.lapsed_at = max(filter(None, [self.lapsed_at, at or self.now]))

    def find(self, work, what, mild=False):
        """A repeat finding joins the open defect."""
        for defect in self.defects:
            if (defect.work, defect.what) == (work, what):
                return defect
        until = self.today + timedelta(REPAIR_DAYS) if mild else None
        self.defects.append(Defect(work, what, until))
        return self.defects[-1]

    def check(self, gap_mm, stopping_mm, signed):
        """Each kind of work gives the defect that it found, if any."""
        self.mode = None
        if not within(gap_mm, MAGNET_GAP_MM):
            return self.find(CHECK, "gap")
        if not within(stopping_mm, STOPPING_MM["service"]):
            return self.find(CHECK, "distance")
        if signed:
            self.checked_at = self.now
        return None

    def test_brakes(self, runs):
        """`runs` gives the distance for each brake and direction, or None if it was not read."""
        found = None
        for run, mm in runs.items():
            if mm is None:
                self.incomplete.add(run)
                continue
            self.incomplete.discard(run)
            if not within(mm, STOPPING_MM[run[0]]):
                found = self.find(BRAKES, run)
        if not found and all(runs.get(run) for run in RUNS):
            self.brakes_tested = True
        return found

    def is_in_turn(self, work):
        return work not in self.after_overhaul[1:]

    def done(self, work):
        if self.after_overhaul[:1] == [work]:
            del self.after_overhaul[0]

    def may_examine(self, work, stage, step_gap_mm):
        """A failure is always taken. No rule says whether a pass waits for other repairs."""
        if step_gap_mm > STEP_GAP_MM[stage]:
            return True
        if not self.is_in_turn(work):
            return False
        others = [defect for defect in self.unfit() if defect.work != EXAMINATION]
        return None if work in self.after_overhaul and others else True

    def examine(self, work, stage, step_gap_mm):
        self.owes_permit |= work == EXAMINATION and stage != "in_service"
        if step_gap_mm > STEP_GAP_MM[stage]:
            return self.find(EXAMINATION, "step gap")
        self.examined_until = a_year_after(self.today)
        self.done(work)
        return None

    def overhaul(self):
        self.after_overhaul = list(AFTER_OVERHAUL)

    def may_accept(self, passed):
        """Only a new acceptance can mend a failed one, so that defect alone cannot bar it."""
        others = [defect for defect in self.unfit() if defect.work != ACCEPTANCE]
        return not (passed and (others or "repair_overdue" in self.reasons()))

    def accept(self, passed):
        if not passed:
            return self.find(ACCEPTANCE, "refused")
        self.done(ACCEPTANCE)
        return None

    def may_permit(self):
        return self.is_in_turn(PERMIT) and not self.reasons() & {"defect", "repair_overdue"}

    def permit(self):
        self.owes_permit = False
        self.done(PERMIT)
        self.lapse()

    def repair(self, defect, proved_at):
        is_the_check = defect.work == CHECK and self.now - proved_at <= FRESH
        self.lapse(proved_at if is_the_check else self.now)

    def may_take_out(self):
        return not self.at("requested", "out", "reported")

    def may_end_outage(self):
        return self.reasons() <= {"out_of_use"}

    def may_report_ready(self):
        return self.may_end_outage() and self.now - self.checked_at <= FRESH
