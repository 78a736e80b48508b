"""The depot's days and nights: who does what, and when."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from tests.simulation.checks import require_counted_as_reported
from tests.simulation.clerk import Clerk
from tests.simulation.fitters import Fitters
from tests.simulation.foreman import FOREMAN, Foreman
from tests.simulation.reported import Reported
from tests.simulation.truth import Turn, Use, at, date_of, span

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)
# Each turn's departure and planned hours.
DUTIES = {
    "whole day": [("05:30", 18)],
    "short turn": [("07:00", 6)],
    "two turns": [("06:30", 3), ("15:30", 6)],
    "reserve": [],
}
RELEASE_TIMES = ("00:10", "02:55", "04:30")
NIGHTS_AWAY = 2  # the clerk's last nights, which leave a pile of late entries to shuffle


class Depot:
    def __init__(self, office, trains, spares):
        self.office, self.trains, self.reported = office, trains, Reported()
        self.cars = [car for train in trains for car in train.cars]
        self.wheelsets = [*spares, *(each for train in trains for each in train.wheelsets)]
        self.fitters = Fitters(office, self.reported, trains, spares)
        self.clerk = Clerk(office, self.reported, lambda: self.foreman.sign_what_awaits())
        self.foreman = Foreman(office, self.reported, self.fitters, self.clerk)
        self.unserviced, self.unreleased = {}, {}  # by train: its turns of the coming day

    def live(self, nights):
        office, today = self.office, date_of(self.office.now)
        self._open_the_books()
        for night in range(nights):
            eve = today + DAY * night
            office.work_until(at(eve, "19:00"))
            self._plan_the_night(eve, eve + DAY)
            self.clerk.is_away = night >= nights - NIGHTS_AWAY
        # No train leaves after the last day, but what was put off is still to come.
        end = today + DAY * (nights + 1)
        office.plan(at(end, "09:00"), self.clerk.empty_the_tray)
        office.work_until(at(end + DAY * 4, "12:00"))
        self.clerk.is_away = False

    def _open_the_books(self):
        for train in self.trains:
            self.reported.fitted[train] = train.wheelsets
            if train.meter_on:
                self.clerk.start_meter(train)
        for car in self.cars:
            self.reported.works[car] = list(car.works)
        self.fitters.record([self.fitters.do(each, "measurement") for each in self.wheelsets])
        self.foreman.sign_what_awaits()

    def _plan_the_night(self, eve, day):
        office = self.office
        for train in self.trains:
            duty = office.draw(*DUTIES, *["whole day"] * 4)
            office.note(duty, train)
            self.unserviced[train] = [self._turn(train, day, *each) for each in DUTIES[duty]]
        for moment in (at(eve, "21:30"), at(eve, "23:30"), at(day, "01:20")):
            office.plan(moment, self._service)
        for hour in RELEASE_TIMES:
            office.plan(at(day, hour), self._release, hour)
        office.plan(at(day, "09:00"), self.clerk.empty_the_tray)
        for moment in (at(day, "05:20"), at(day, "11:00"), at(eve, "23:50")):
            office.plan(moment, self._read_the_board)
        office.plan(at(day, "18:30"), self._compare_the_books)

    def _turn(self, train, day, hour, hours):
        departs_at, plan = at(day, hour), Use(Decimal(hours), Decimal(hours * 100 // 3))
        returns_at = at(day + DAY, "01:00") if hours == 18 else departs_at + span(hours)
        return Turn(train, departs_at, returns_at, plan)

    def _service(self):
        """Of the trains that have come in since the last round."""
        office, levels = self.office, {}
        for train in [train for train in self.unserviced if not train.is_out]:
            if not (turns := self.unserviced.pop(train)):
                continue
            self.unreleased[train] = turns
            if level := train.owed(turns[0]):
                if office.draw("forgotten", *[""] * (11 if level == "to1" else 3)):
                    office.note("work forgotten", train, level)
                else:
                    levels[train] = level
            elif office.draw("skipped", "done"):
                office.note("no ТО-1 needed", train)
            # A small depot has wheel trouble as often as a large one, or it would meet too little.
            if office.chance.random() < 2.5 / len(self.trains):
                self.fitters.see_to_wheels(train)
        self.fitters.maintain(levels)

    def _release(self, hour):
        office, is_last = self.office, hour == RELEASE_TIMES[-1]
        self.foreman.sign_what_awaits()
        board = self._read_the_board()
        for train in [each for each in self.unreleased if is_last or office.draw(True, False)]:
            first, *later = self.unreleased.pop(train)
            office.note(f"release at {hour}", train)
            self.foreman.release(first, board[train.id]["fingerprint"])
            self._plan_departure(first)
            for turn in later:
                office.plan(turn.departs_at - 40 * MINUTE, self._release_by_day, turn)

    def _release_by_day(self, turn):
        self.foreman.release(turn)
        self._plan_departure(turn)

    def _plan_departure(self, turn):
        wait = self.office.chance.randint(0, 40 if turn.is_whole_day else 3) * MINUTE
        self.office.plan(turn.departs_at + wait, self._depart, turn)

    def _depart(self, turn):
        office, train, chance = self.office, turn.train, self.office.chance
        shown = self.foreman.look(train)
        if shown["state"] != "ready":
            self.foreman.write_off(turn)
            self.foreman.release(turn := replace(turn, real=None))
            shown = self.foreman.look(train)
            assert shown["state"] == "ready", shown
        elif turn.is_whole_day and not train.meter_on and office.draw(True, *[False] * 7):
            office.note("released, but stayed in", turn)
            turn.real = Use()
            self.clerk.later(at(turn.day + DAY, "12:00"), self.clerk.put_right, turn)
            return
        office.enter_signed("driver", f"trains/{train.id}/accept/", seen=shown["fingerprint"])
        office.note("departure", turn)
        train.is_out = True
        allowed = office.now.fromisoformat(shown["release"]["valid_until"]) - office.now
        wanted = span(turn.plan.hours) * chance.uniform(0.8, 1.06)
        hours = Decimal(min(wanted, allowed - 2 * MINUTE) // (6 * MINUTE)) / 10
        real = Use(hours, round(hours * chance.randint(300, 360) / 10, 0))
        office.plan(office.now + span(hours), self._come_back, turn, real)

    def _come_back(self, turn, real):
        self.office.log("back:", turn, *real)
        turn.train.come_back(turn, real, self.office.now)
        self.clerk.take_waybill(turn)

    def _read_the_board(self):
        board = {row["id"]: row for row in self.office.every(FOREMAN, "trains/")}
        for train in self.trains:
            self.foreman.require_no_false_readiness(train, board[train.id]["state"])
        return board

    def _compare_the_books(self):
        self.foreman.sign_what_awaits()
        require_counted_as_reported(self)
