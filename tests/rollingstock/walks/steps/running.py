"""Steps that release and accept trains, enter their runs, and let time pass."""

from datetime import timedelta
from decimal import Decimal

from tests.rollingstock.walks.choices import LONG_RUNS, ODOMETER, PLANS, RUNS
from tests.rollingstock.walks.routes import API, CALL, IMPORT, PAGE, PHONE
from tests.rollingstock.walks.steps.base import LAST_MOMENT, Steps
from tests.rollingstock.walks.terms import MAINTENANCE, end_of_service, local_day, span_of
from tests.rollingstock.walks.turns import Acceptance

SECOND, MINUTE, HOUR, DAY = (timedelta(seconds=n) for n in (1, 60, 3600, 86_400))
# The rules name no speed, so no figure here comes near to a doubtful one.
POSSIBLE_KMH = 80


def time_for(hours, km):
    return timedelta(minutes=int(60 * (hours or km / POSSIBLE_KMH)) + 1)


class RunningSteps(Steps):
    def __init__(self, *given):
        super().__init__(*given)
        self.rows_imported, self.meters_read = set(), set()

    # Releases

    def release(self):
        waiting = [
            train
            for train in self.trains
            if not (self.model.blocks(train, False) or self.model.in_force(train, False))
        ]
        if not (train := self.pick(self.trains if self.chance(0.25) else waiting)):
            return False
        hours, km = self.some_figures(PLANS)
        asked = {"hours": hours, "km": km}
        if hours and self.chance(0.4):
            asked["departs_at"] = self.model.now + self.random.randint(1, 600) * MINUTE
            if self.chance(0.5):
                rest = self.random.randint(0, 4) * HOUR
                asked["returns_at"] = asked["departs_at"] + span_of(hours) + rest
        self.twin.release(train, **asked)
        return None

    def accept(self):
        if not (train := self.pick(self.trains if self.chance(0.2) else self.released_trains())):
            return False
        release = self.model.in_force(train, strict=False)
        taken = [r.release for r in self.twin.entries if type(r) is Acceptance and not r.annulled]
        return False if release in taken else self.twin.accept(train)

    # The runs of turns

    def turns_taken(self):
        """The last few on which a train surely left."""
        begun = [turn for train in self.trains for turn in self.model.turns_begun(train)[-2:]]
        return [turn for turn in begun if turn.counts(strict=False)]

    def way_to_send(self, turn, figures, ended_at):
        """A route, and whether it names the release. It need not, if only one turn can be meant."""
        begun, now = self.model.turns_begun(turn.train), self.model.now
        # One may yet depart in the second that the write takes.
        coming = [r for r in self.model.releases if now < r.departs_at <= now + SECOND]
        if ended_at:
            is_plain = turn is begun[-1] and ended_at <= turn.back_from and not coming
            return self.pick([CALL, PAGE, PHONE, PHONE]), not (is_plain and self.chance(0.6))
        day = local_day(turn.departs_at)
        row = (turn.train, day, *figures)
        is_alone = [each for each in begun if local_day(each.departs_at) == day] == [turn]
        if is_alone and not coming and row not in self.rows_imported and self.chance(0.4):
            self.rows_imported.add(row)  # the same row again would be skipped
            return IMPORT, False
        is_plain = turn is begun[-1] and turn.lapse and now < turn.back_from + DAY and not coming
        return self.pick([CALL, API, PAGE]), not (is_plain and self.chance(0.7))

    def run_of_a_turn(self):
        live = [r for r in self.model.releases if not (r.lapse or r.perhaps_lapsed_at)]
        if not (turn := self.pick([turn for turn in self.turns_taken() + live if not turn.run])):
            return False
        figures = self.some_figures([*RUNS, (0, 585)])
        back_at = turn.departs_at + time_for(*figures)
        self.twin.wait_until(back_at + SECOND)
        if not turn.counts(strict=False):
            return None
        ended_at = self.between_seconds(back_at) if self.chance(0.35) else None
        way = self.way_to_send(turn, figures, ended_at)
        return self.twin.run(turn.train, *figures, ended_at, turn, *way)

    def run_of_nothing(self):
        """The train stayed in after all."""
        turns = [r for r in self.model.releases[-3:] if not r.run and r.counts(strict=False)]
        if not (turn := self.pick([turn for turn in turns if turn.accepted_at] or turns)):
            return False
        return self.twin.run(turn.train, Decimal(0), Decimal(0), release=turn)

    def second_figure(self):
        runs = [turn.run for turn in self.turns_taken() if turn.run and not turn.run.proposed]
        if not (run := self.pick(runs)):
            return False
        turn, (hours, km) = run.release, self.some_figures([each for each in RUNS if each[0]])
        # The rules do not say if hours that were only planned need a supervisor to lower them.
        if (hours, km) == (run.hours, run.km) or (run.hours_are_planned and hours < run.hours):
            return False
        if turn.departs_at + time_for(hours, km) > (run.ended_at or self.model.now):
            return False
        way = self.way_to_send(turn, (hours, km), run.ended_at)
        return self.twin.correct_run(run, hours, km, *way)

    def run_impossibly(self):
        turns = [t for t in self.turns_taken() if self.model.now - t.signed_at < 9 * HOUR]
        if turn := self.pick(turns):
            return self.twin.run_impossibly(turn.train, Decimal(10), Decimal(375), turn)
        train = self.pick(self.model.moves[-1].whole)
        return self.twin.run_impossibly(train, 0, ODOMETER, None) if train else False

    # Runs apart from any turn

    def run_apart(self, ended_at=None):
        moment = ended_at or self.between_seconds(self.model.now)
        if not (train := self.pick(self.model.standing_at(moment).whole)):
            return False
        route = PHONE if ended_at else self.pick([CALL, API, PAGE])
        return self.twin.run(train, *self.some_figures(RUNS), moment, route=route)

    def run_entered_late(self):
        """It ended just before some change of parts or some work."""
        moments = [move.since for move in self.model.moves[1:][-3:]]
        moments += [w.done_at for w in self.model.works if w.procedure in MAINTENANCE][-1:]
        return (
            self.run_apart(self.between_seconds(self.pick(moments) - SECOND)) if moments else False
        )

    def run_for_days(self):
        figures = self.some_figures(LONG_RUNS)
        # A day more, for any turn that is still to come.
        until = self.model.now + time_for(*figures) + 2 * DAY
        if until > LAST_MOMENT or not (train := self.pick(self.model.moves[-1].whole)):
            return False
        self.twin.wait_until(until)
        return self.twin.run(train, *figures, self.between_seconds(until))

    def correct_run(self):
        runs = [r for r in self.model.runs if not (r.release or r.proposed or r.annulled)]
        run, figures = self.pick(runs), self.some_figures(RUNS)
        if not run or figures == (run.hours, run.km):
            return False
        return self.twin.correct_run(run, *figures, self.pick([CALL, API, PAGE]))

    def approve_run(self):
        run = self.pick([run for run in self.model.runs if run.proposed])
        return self.twin.approve(run) if run else False

    def read_meter_twice(self):
        """Around a day with a turn, a typed run, both or neither. Once for each train."""
        if not (
            train := self.pick([t for t in self.model.moves[-1].whole if t not in self.meters_read])
        ):
            return False
        self.meters_read.add(train)
        turns = [turn for turn in self.model.releases if turn.train is train]
        self.twin.wait_until(max([self.model.now, *(turn.back_by for turn in turns)]))
        since = self.twin.read_meter(train)
        self.twin.compare()
        turn = self.twin.release(train, hours=Decimal(2), km=Decimal(70))
        self.twin.wait_until((turn.back_by if turn else since) + 14 * HOUR)
        if self.chance(0.5):
            self.twin.run(train, Decimal(1), Decimal(30), self.between_seconds(self.model.now))
        self.twin.seen["meter settled a turn"] += bool(turn)
        return self.twin.read_meter(train, self.pick([Decimal(110), Decimal(160)]), since)

    # The clock

    def let_time_pass(self):
        now, live = self.model.now, [r for r in self.model.releases if not r.lapse]
        edges = [edge for r in live for edge in (r.departs_at, r.back_from, r.back_by)]
        edge = self.pick([edge for edge in edges if edge > now]) or end_of_service(now)
        moment = self.pick(
            [
                now + self.random.randint(1, 90) * MINUTE,
                now + self.random.randint(2, 23) * HOUR,
                edge - MINUTE,
                edge,
                end_of_service(now) + self.random.randint(-50, 200) * MINUTE,
                now + self.random.randint(1, 13) * DAY,
                now + self.random.randint(2, 5) * 7 * DAY,
            ]
        )
        return self.twin.wait_until(moment) if now < moment <= LAST_MOMENT else False
