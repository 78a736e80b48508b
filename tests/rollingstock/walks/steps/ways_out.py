"""Steps that take the documented way out of each block."""

from datetime import timedelta
from decimal import Decimal

from tests.rollingstock.walks.choices import SOUND, SOUND_IN_FULL
from tests.rollingstock.walks.steps.findings import FindingSteps
from tests.rollingstock.walks.steps.orders import OrderSteps
from tests.rollingstock.walks.terms import MAINTENANCE, MEASUREMENT, TURNING

SHORT_TURN = {"hours": Decimal(2), "km": Decimal(70)}


class WaysOut(FindingSteps, OrderSteps):
    def mend_one_block(self):
        self.mend(self.pick([b for train in self.trains for b in self.model.blocks(train, True)]))

    def mend(self, block):
        """The documented way out, through the product's own writes."""
        stock, cause, about = block
        self.twin.seen[f"way out: {cause}"] += 1
        if cause in ("defect", "repair_overdue"):
            if stock.kind != "wheelset" and self.chance(0.3):
                self.twin.void(self.twin.defect(stock, about), stock, about)
            elif repair := self.record_repair(stock, about, SOUND_IN_FULL):
                if repair.remeasurement:
                    self.twin.sign_fully(repair.remeasurement)
                self.twin.countersign(repair)
        elif cause == "hold":
            self.twin.lift(about)
        elif cause == "period_unset" and self.chance(0.5):
            self.waive()
        elif cause == "period_unset":
            self.twin.set_examination(is_set=True)
        elif cause == "part_missing":
            self.fill(stock, about)
        elif cause == "incomplete":
            self.do_in_full(stock, MEASUREMENT)
        elif cause == "unsigned" and not about.rejected:
            self.twin.sign_fully(about)
        elif cause == "unsigned":
            self.do_in_full(stock, about.procedure)
        elif cause == "overdue":
            *_lower, highest = self.model.overdue(stock, True, self.model.now)
            self.do_in_full(stock, highest)
        else:
            self.do_in_full(stock, about)

    def do_in_full(self, stock, procedure):
        if procedure == MEASUREMENT:
            work = self.twin.record(stock, MEASUREMENT, SOUND)
        elif procedure == TURNING:
            work = self.twin.record(stock, procedure, SOUND | {"lathe": "a_41"})
        else:
            readings = {"faults": []} if procedure in MAINTENANCE else {"passed": True}
            work = self.twin.record(stock, procedure, readings)
        self.twin.sign_fully(work)

    def fill(self, whole, position):
        kind = "car" if whole.kind == "train" else "wheelset"
        spares = [part for part in self.model.all(kind) if not part.parent]
        if whole.kind == "train" and whole.parts:
            self.twin.reform(whole, whole.fitted)
        else:
            self.twin.fit(self.pick(spares), whole, position)

    def clear(self, train):
        """Until the strictest reading would release it for a short turn."""
        if release := self.model.in_force(train, strict=False):
            self.twin.annul(release)
        for _attempt in range(100):
            if blocks := self.model.blocks(train, strict=True) or self.blocks_ahead(train):
                self.mend(blocks[0])
            elif due := self.due_ahead(train):
                self.do_in_full(*due[-1])
            else:
                return
        raise AssertionError(f"{train} has no way out")

    def end_of_a_short_turn(self, train):
        """Or of tomorrow's, since the work itself may take the clock past midnight."""
        return self.model.plan(train, **SHORT_TURN).back_by + timedelta(hours=8)

    def blocks_ahead(self, train):
        end = self.end_of_a_short_turn(train)
        return [b for stock in train.tree for b in self.model.orders_run_out(stock, True, end)]

    def due_ahead(self, train):
        end = self.end_of_a_short_turn(train)
        return [
            (stock, due)
            for stock in train.tree
            for due in self.model.overdue(stock, True, end, *SHORT_TURN.values())
        ]

    def clear_and_release(self):
        for train in self.trains:
            self.clear(train)
            assert self.twin.release(train, **SHORT_TURN), f"{train} has no way out"
            self.twin.compare()
