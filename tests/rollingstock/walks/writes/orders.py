"""Changes to the rules and limits, and entries that block nothing, in the product and the model."""

from datetime import timedelta

from inspections.approvals.instruments import save_instrument
from inspections.assets.incidents import report_incident
from inspections.mileage.earlier_service import record_last_service
from inspections.mileage.extensions import request_mileage_extension
from inspections.readiness.permits import request_permit
from inspections.readiness.waivers import request_waiver
from inspections.rule_changes.proposals import propose_period
from inspections.rules.periods import Usage
from tests.rollingstock.walks.terms import TO2, EarlierService, LongerDistance, Note, Waiver
from tests.rollingstock.walks.writes.base import Writes
from tests.world import EXAMINATIONS

EXAMINATION = "wheelset_full_examination"


class OrderWrites(Writes):
    def set_period(self, period, every):
        self.begin(f"the period {period} becomes {every}")
        given = {"period": period, "every": every, "reason": "Order 5"}
        self.second(self.world.do(propose_period, self.world.admin, **given), "chief")

    def allow_hours(self, hours):
        self.set_period("to1", {"hours": str(hours)})
        self.model.hours_allowed = hours

    def set_examination(self, is_set):
        self.set_period(EXAMINATION, EXAMINATIONS[EXAMINATION] if is_set else {})
        self.model.period_unset = not is_set

    def waive(self, last_day):
        self.begin(f"waive the unset period until {last_day}")
        given = {"unit": self.world.units["north"], "period": EXAMINATION, "last_day": last_day}
        entry = self.world.do(request_waiver, self.world.admin, reason="Order 6", **given)
        self.model.waivers.append(self.keep(Waiver(last_day), self.second(entry, "chief")))

    def allow_distance(self, train, km):
        self.begin(f"{train} may run {km} km from its last {TO2}")
        given = {"asset": self.asset(train), "period": "to2", "limit_km": km, "agreement": "Letter"}
        entry = self.world.do(request_mileage_extension, self.world.foreman, reason="Full", **given)
        self.second(entry, "chief")
        since = {car: self.model.last_done(car, TO2, False).done_at for car in train.fitted}
        self.model.longer_distances.append(self.keep(LongerDistance(TO2, km, since), entry))

    def enter_earlier_service(self, car, procedure, done_at, hours, km):
        self.begin(f"{car} had {procedure} at {done_at}, and then ran {hours} h, {km} km")
        given = {"asset": self.asset(car), "procedure": procedure, "done_at": done_at}
        given |= {"since": Usage(hours, km), "basis": "Old book"}
        entry = self.second(self.world.do(record_last_service, self.world.admin, **given), "chief")
        service = EarlierService(car, procedure, done_at, hours, km)
        self.model.earlier_services.append(self.keep(service, entry))

    # These leave every block and release as it was.

    def permit(self, train):
        self.begin(f"permit {train} to move")
        terms = {"purpose": "transfer", "expires_at": self.model.now + timedelta(hours=12)}
        terms |= {"asset": self.asset(train), "conditions": "Empty"}
        entry = self.world.do(request_permit, self.world.fitter, **terms)
        self.keep(Note("permit"), self.second(entry, "foreman"))

    def suspect_a_brake(self, train):
        """The test that it calls for is reported, and does not block."""
        self.begin(f"a brake of {train} is suspect")
        given = {"asset": self.asset(train), "event": "brake_suspect"}
        self.keep(Note("incident"), self.world.do(report_incident, self.world.driver, **given))

    def remark_and_answer(self, stock):
        self.begin(f"a harmless remark on {stock}")
        remark = self.world.remark(self.asset(stock))
        self.compare()
        self.begin("it is answered")
        self.keep(Note("remark_answer"), self.second(self.world.answer(remark), "driver"))

    def recalibrate(self):
        self.begin("the gauge's calibration is made to last a day longer")
        gauge = self.world.fresh(self.world.gauge)
        until = gauge.calibrated_until + timedelta(days=1)
        saved = self.world.propose(save_instrument, gauge, calibrated_until=until)
        self.second(saved.awaiting, "chief")
