"""Steps that change the rules and limits, make entries that block nothing, and annul."""

from collections import defaultdict
from datetime import timedelta
from decimal import Decimal

from tests.rollingstock.walks.steps.base import Steps
from tests.rollingstock.walks.terms import MAINTENANCE, Finding, Hold, Move, Repair, Work, local_day
from tests.rollingstock.walks.turns import Run
from tests.world import START


class OrderSteps(Steps):
    def change_hours_allowed(self):
        self.twin.allow_hours(19 if self.model.hours_allowed == 20 else 20)

    def unset_a_period(self):
        return False if self.model.period_unset else self.twin.set_examination(is_set=False)

    def waive(self):
        if not self.model.period_unset:
            return False
        return self.twin.waive(local_day(self.model.now) + timedelta(self.random.randint(0, 9)))

    def allow_distance(self):
        train = self.pick([train for train in self.trains if train.parts])
        return self.twin.allow_distance(train, Decimal(5500)) if train else False

    def enter_earlier_service(self):
        """Later than the work that the fleet began with, so that it counts until the next."""
        done_at = START - timedelta(hours=3, minutes=-len(self.model.earlier_services))
        figures = self.some_figures([(1, 40), (19, 4700), (21, 4800)])
        car, procedure = self.pick(self.model.all("car")), self.pick(MAINTENANCE)
        self.twin.enter_earlier_service(car, procedure, done_at, *figures)

    def permit(self):
        train = self.pick([train for train in self.trains if self.model.blocks(train, False)])
        return self.twin.permit(train) if train else False

    def suspect_a_brake(self):
        self.twin.suspect_a_brake(self.pick(self.released_trains() or self.trains))

    def remark_and_answer(self):
        train = self.pick(self.released_trains() or self.trains)
        self.twin.remark_and_answer(self.pick([train, *train.fitted]))

    def recalibrate(self):
        self.twin.recalibrate()

    def annul(self):
        """A recent entry, of a kind that this walk has annulled least."""
        by_kind = defaultdict(list)
        for record, entry in self.twin.entries.items():
            if entry and not record.annulled and self.can_be_annulled(record):
                by_kind[entry.kind].append(record)
        if not by_kind:
            return False
        times = {kind: self.twin.seen[f"annulled: {kind}"] for kind in by_kind}
        kind = self.pick([kind for kind in times if times[kind] == min(times.values())])
        return self.twin.annul(self.pick(by_kind[kind][-3:]))

    def can_be_annulled(self, record):
        """Leaves out what must wait for another annulment, and what the rules say too little of."""
        match record:
            case Work():
                return not (record.corrects or record.corrections or record.stock.scrapped)
            case Repair():
                closed = any(finding.closed_by is record for finding in self.model.findings)
                return closed and not record.stock.scrapped
            case Finding():
                return not record.closed_by
            case Hold():
                return not record.inherited and record.is_on(strict=False)
            case Move():
                return record is self.model.moves[-1]
            case Run():
                return not record.proposed
        return True
