"""Two ways to choose the work: by the drafted plans, or when the deadlines say "due soon"."""

from datetime import timedelta

from inspections.planning.drafting import draft_next
from tests.simulation.foreman import FOREMAN
from tests.simulation.truth import date_of

DAY = timedelta(days=1)
BY_DAY = "maintenance.to3"  # it does not fit a night
DRAFTING_DAY = 26


class ByThePlan:
    """The foreman drafts each month ahead and changes nothing, and the head approves it."""

    def __init__(self, office, *, night_visits, day_visits, in_service):
        self.office, self.misfits, self.has_begun = office, [], False
        figures = {"night_visits": night_visits, "day_visits": day_visits, "in_service": in_service}
        long_work = [{"procedure": BY_DAY, "days": 1}]
        office.post(
            FOREMAN, "capacities/", {"unit": office.unit, "long_work": long_work, **figures}
        )

    def look_ahead(self):
        today = date_of(self.office.now)
        if not self.has_begun or today.day == DRAFTING_DAY:
            self._draft(today)  # for any work that the next month would otherwise begin too late
        if today.day == DRAFTING_DAY:
            self._draft(today + 7 * DAY)
        self.has_begun = True

    def _draft(self, day):
        office, month = self.office, {"unit": self.office.unit, "month": f"{day:%Y-%m}"}
        office.enter(FOREMAN, "plans/draft/", **month)
        draft_next(now=office.now)
        plan = office.get(FOREMAN, "plans/month/", **month)
        assert plan["draft"]["state"] == "ready"
        self.misfits += plan["draft"]["misfits"]
        if plan["unagreed"]:
            signed = {"seen": plan["fingerprint"], "reason": "Drafted again", **month}
            office.sign("chief", [office.enter_signed(FOREMAN, "plans/propose/", **signed)])

    def work_for(self, day, shift):
        """Each job's procedure, with the ids of its assets."""
        orders = self.office.every(
            FOREMAN, "work-orders/", state="open", since=day, until=day, shift=shift
        )
        return [
            (o["procedure"], [i["asset"] for i in o["items"]]) for o in orders if o["procedure"]
        ]


class WhenDueSoon:
    """Whatever the list of deadlines shows is done in the next shift that suits it."""

    PROCEDURES = {
        "to3": BY_DAY,
        "to2": "maintenance.to2",
        "wheelset_measurement": "wheelset.measurement",
        "train_brake_test": "train.brake_test",
    }

    def __init__(self, office):
        self.office, self.misfits, self.due = office, [], {}

    def look_ahead(self):
        pass

    def work_for(self, _day, shift):
        if shift == "night":
            rows = self.office.every(FOREMAN, "deadlines/", show="near")
            self.due = {
                key: {r["asset"] for r in rows if r["period"] == key} for key in self.PROCEDURES
            }
            self.due["to2"] -= self.due["to3"]
        own = ((self.PROCEDURES[key], sorted(assets)) for key, assets in self.due.items() if assets)
        return [job for job in own if (job[0] == BY_DAY) == (shift == "day")]
