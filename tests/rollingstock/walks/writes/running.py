"""Releases, runs and meter readings, in the product and in the model."""

from decimal import Decimal

import pytest

from inspections.errors import Refused
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.rules.errors import InputError
from rollingstock.acceptance import accept_train
from rollingstock.release import release_train
from tests.rollingstock.walks.routes import CALL, send_run
from tests.rollingstock.walks.terms import local_day
from tests.rollingstock.walks.turns import Acceptance, Metered
from tests.rollingstock.walks.writes.base import Writes

FIRST_READING = Decimal(70_000)


class RunningWrites(Writes):
    def order_for(self, train, write, by, **given):
        """Gives the entry, or the code and words of the refusal."""
        asset = self.asset(train)
        seen = self.world.status(asset).fingerprint
        try:
            return self.world.order(write, by, train=asset, seen=seen, **given), None
        except Refused as error:
            refusal = (error.code, error.message)
        except InputError as error:
            refusal = (error.problems[0].field, error.problems[0].message)
        self.log.append(f"    refused: {refusal[0]}")
        return None, refusal

    def release(self, train, **asked):
        self.begin(f"release {train}: {', '.join(f'{k} {v}' for k, v in asked.items())}")
        plan = self.model.plan(train, **asked)
        entry, refusal = self.order_for(train, release_train, self.world.foreman, **asked)
        if refusal:
            assert not self.model.may_release(plan, strict=True), refusal
            self.seen[f"release refused: {refusal[0]}"] += 1
            return None
        assert self.model.may_release(plan, strict=False), "Wrongly released"
        self.model.release(self.keep(plan, entry))
        self.model.lapse_releases()
        # Checked at once, since few walks stop the clock just at the return.
        back_by = min(plan.back_by, self.model.hours_end(plan, strict=False))
        assert entry.release.departs_at == plan.departs_at
        assert plan.back_from <= entry.release.valid_until <= back_by
        self.seen["released"] += 1
        self.seen["released for the coming day"] += plan.departs_at > self.model.now
        return plan

    def accept(self, train):
        self.begin(f"the driver accepts {train}")
        entry, refusal = self.order_for(train, accept_train, self.world.driver)
        self.seen["acceptance refused" if refusal else "accepted"] += 1
        if refusal:
            assert not self.model.must_let_a_driver_accept(train), refusal
            return
        release = self.model.in_force(train, strict=False)
        assert release, "Wrongly accepted"
        release.accepted_at = self.model.now
        self.keep(Acceptance(release), entry)

    def send(self, train, hours, km, ended_at, release, route, named=True, corrects=None):
        turn = f"on turn {self.name(release)}, named: {named}" if release else "apart"
        amends = f", correcting {self.name(corrects)}" if corrects else ""
        self.begin(f"{train} ran {hours} h, {km} km {turn}, to {ended_at}, by {route}{amends}")
        # A turn's second figure is sent as the first was. The product must see the correction.
        old = self.world.fresh(self.entries[corrects]) if corrects and not release else None
        entry = send_run(
            self.world,
            route,
            self.asset(train),
            hours,
            km,
            ended_at=ended_at,
            release=self.entries[release] if release and named else None,
            is_extra=not (release or corrects),
            day=release and local_day(release.departs_at),
            corrects=old,
        )
        assert entry.refers_to == self.entries.get(release), "It went to another turn"
        assert entry.corrects == self.entries.get(corrects), "It corrects another run"
        self.seen[f"run by {route}"] += 1
        self.seen["run found its turn"] += bool(release and not named)
        return entry

    def run(self, train, hours, km, ended_at=None, release=None, route=CALL, named=True):
        entry = self.send(train, hours, km, ended_at, release, route, named)
        run = self.keep(self.model.run(train, hours, km, ended_at, release), entry)
        assert self.awaits_signature(entry) == bool(run.proposed)
        self.seen["planned hours kept"] += run.hours_are_planned
        self.seen["zero awaits a supervisor"] += run.is_unsigned_zero
        return run

    def correct_run(self, run, hours, km, route=CALL, named=True):
        entry = self.send(run.train, hours, km, run.ended_at, run.release, route, named, run)
        self.model.correct_run(self.keep(run, entry), hours, km)
        assert self.awaits_signature(entry) == bool(run.proposed)
        self.seen["second figure for a turn"] += bool(run.release)

    def approve(self, run):
        self.put_name_to(run, "foreman")
        self.model.approve(run)

    def run_impossibly(self, train, hours, km, release):
        with pytest.raises(InputError, match="Check the digits"):
            self.send(train, hours, km, None, release, CALL)

    def read_meter(self, train, km=0, since=None):
        """The first reading only starts the count."""
        self.begin(f"the meter of {train} shows {km} km more than at first")
        given = {"asset": self.asset(train), "meter": Meter(FIRST_READING + km)}
        entry = self.world.do(record_meter_reading, self.world.fitter, hours=Decimal(0), **given)
        if since:
            self.model.metered.append(self.keep(Metered(train, since, self.model.now, km), entry))
        return self.model.now
