"""Makes each write twice, in the product and in the model, and compares what they conclude.

The writes are in writes/, by subject.
"""

from inspections.deadlines.models import Deadline
from rollingstock.train_status import statuses
from tests.rollingstock.walks.writes.findings import FindingWrites
from tests.rollingstock.walks.writes.formation import FormationWrites
from tests.rollingstock.walks.writes.orders import OrderWrites
from tests.rollingstock.walks.writes.running import RunningWrites

NOT_READY = ("blocked", "awaiting_signature", "awaiting_release")


class TwinDepot(FindingWrites, FormationWrites, RunningWrites, OrderWrites):
    def compare(self):
        self.model.lapse_releases()
        trains = self.model.all("train")
        assets = [self.asset(train) for train in trains]
        board = statuses(assets, metro=self.world.metro, now=self.world.now)
        for train, status in zip(trains, board, strict=True):
            self.compare_blocks(train, status.readiness.blockers)
            self.compare_running(train)
            ready = status.state not in NOT_READY
            if ready:
                assert self.model.in_force(train, strict=False), f"{train} is wrongly ready"
            else:
                assert not self.model.in_force(train, strict=True), f"{train} should be ready"
            self.seen[f"state: {status.state}"] += 1

    def compare_blocks(self, train, blockers):
        """Part by part and cause by cause, or one block would hide the loss of another."""
        shown = {(blocker.asset.number, str(blocker.cause)) for blocker in blockers}
        certain, possible = (
            {(block.stock.number, block.cause) for block in self.model.blocks(train, strict)}
            for strict in (False, True)
        )
        # Unsigned work is not listed a second time when another block is shown as awaiting it.
        awaited = {(b.asset.number, "unsigned") for b in blockers if b.awaiting}
        assert not (lost := certain - shown - awaited), f"{train} is not blocked by {lost}"
        assert not (extra := shown - possible), f"{train} is blocked for no reason by {extra}"
        self.seen.update(f"block: {cause}" for cause in {cause for _number, cause in certain})
        self.seen["left open by the rules"] += bool(possible) and not certain

    def compare_running(self, train):
        """Car by car, since a run that is lost or counted twice seldom crosses a limit."""
        cars = {car.number: car for car in train.fitted}
        rows = Deadline.objects.filter(asset__kind="car", asset__number__in=cars)
        for number, period, hours, km in rows.filter(period__in=["to1", "to2"]).values_list(
            "asset__number", "period", "hours", "km"
        ):
            least, most = (
                self.model.used(cars[number], f"maintenance.{period}", strict)
                for strict in (False, True)
            )
            shown, index = (hours, 0) if period == "to1" else (km, 1)
            assert least[index] <= shown <= most[index], f"Car {number}, since {period}"
