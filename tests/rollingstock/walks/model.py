"""When a train may run, worked out from the written rules and not from the product.

It imports nothing of the product's and keeps its own copies of the figures. It also works another
way: it stores only what happened, and derives every block from that history when asked.

Where the rules leave room, it has two answers. What blocks on the lenient reading must block in
the product, and what blocks in the product must block on the strict reading.
"""

from tests.rollingstock.walks.terms import (
    AXLE_TESTS,
    MAINTENANCE,
    MEASUREMENT,
    REQUIRED,
    TURNING,
    WHEEL_WORK,
    Block,
    Finding,
    Hold,
    Move,
    Repair,
    Work,
    judge_wheels,
    local_day,
    signers_of,
)
from tests.rollingstock.walks.turns import Release, Run, Running


class Depot(Running):
    def __init__(self, stock, now, serviced_at):
        """All the stock had every kind of work at `serviced_at`, and has not run since."""
        super().__init__(now, serviced_at)
        self.stock, self.findings, self.holds, self.waivers = stock, [], [], []
        self.period_unset = False  # that of the wheelsets' full examination
        self.limits_moved_at = now
        self.note_formations()

    def all(self, kind):
        return [stock for stock in self.stock if stock.kind == kind and not stock.scrapped]

    # Findings

    def record(self, stock, procedure, readings, corrects=None, done_at=None):
        complete = True
        if procedure in WHEEL_WORK:
            checks = judge_wheels(readings, stock)
            complete = all(key in readings for key in REQUIRED)
        elif procedure in AXLE_TESTS:
            checks = {(procedure, ""): readings["passed"]}
        else:
            checks = {(fault, ""): False for fault in readings["faults"]}
        done_at = corrects.done_at if corrects else done_at or self.now
        work = Work(
            stock, procedure, readings, done_at, checks, complete, signers_of(procedure, stock)
        )
        self.works.append(work)
        if corrects:
            work.corrects = corrects
            corrects.corrections.append(work)
            self.reopen_unproven_repairs(work)
        for check, passed in checks.items():
            if not passed:
                self.find(work, check)
        return work

    def find(self, work, check):
        finding = Finding(work.stock, check, self.now, work)
        for old in list(self.findings):
            if old.check == check and old.closed_by and old.source in work.earlier_versions:
                # It restates a failure that was repaired, so it need not count as a new one.
                finding.doubtful = True
                self.findings.append(
                    Finding(work.stock, check, self.now, work, closed_by=old.closed_by)
                )
        self.findings.append(finding)

    def reopen_unproven_repairs(self, correction):
        for finding in self.findings:
            proof = finding.closed_by and finding.closed_by.remeasurement
            if proof in correction.earlier_versions and not correction.checks.get(finding.check):
                finding.closed_by, finding.reopened_by = None, correction

    def sign(self, work):
        work.awaits.pop(0)
        if work.signed and work.corrects:
            self.judge_again(work.stock)  # it may have uncovered an older reading

    def report(self, stock, name, mild):
        self.findings.append(Finding(stock, (name, ""), self.now, mild=mild))
        return self.findings[-1]

    def sightings(self, stock, check, strict):
        return [
            finding
            for finding in self.findings
            if finding.stock is stock and finding.check == check and finding.is_open(strict)
        ]

    def close(self, repair):
        for finding in self.sightings(repair.stock, repair.check, strict=True):
            finding.closed_by = repair

    def judge_again(self, wheelset, same_limits=False):
        """A reading is the latest until a later one of the same check is passed and signed."""
        if not wheelset.parent:
            return
        works = [w for w in self.works_on(wheelset) if w.procedure in WHEEL_WORK and not w.replaced]
        hidden, perhaps_hidden, imported_since, turned = set(), set(), set(), False
        works.sort(key=lambda work: work.done_at)  # a correction stays after what it corrects
        for work in reversed(works):
            checks = judge_wheels(work.readings, wheelset)
            disowned = work.rejected or (work.correction and not work.signed)
            for check, passed in checks.items():
                if not passed and check not in hidden:
                    outdated = work.imported and check in imported_since
                    doubtful = bool(disowned or turned or outdated or check in perhaps_hidden)
                    if same_limits and not doubtful:
                        continue  # it has been found already
                    self.findings.append(
                        Finding(
                            wheelset, check, self.now, work, judged_again=True, doubtful=doubtful
                        )
                    )
            if work.passed and work.stands(strict=True):
                hidden.update(checks)
            elif work.signed or not work.passed:
                perhaps_hidden.update(checks)
            imported_since.update(checks if work.imported else ())
            turned = turned or (work.procedure == TURNING and work.signed)

    # Formation

    def move(self, moves, undoing=False):
        """Each move is (part, new parent or None, position), and all are made at once."""
        back = [(part, part.parent, part.parent and part.position) for part, *_to in moves]
        self.limits_moved_at = self.now
        holds, findings = len(self.holds), len(self.findings)
        for part, parent, _position in moves:
            if part.parent and part.parent.kind == "train" and part.parent is not parent:
                self.hold_if_suspect(part, doubtful=undoing)
        for part, _parent, _position in moves:
            if part.parent:
                del part.parent.parts[part.position]
        for part, parent, position in moves:
            part.parent = parent
            if parent:
                parent.parts[position] = part
        for part, _parent, _position in moves:
            if part.kind == "wheelset":
                self.judge_again(part)
            for wheelset in part.fitted:
                self.judge_again(wheelset, same_limits=True)
        if undoing:
            return None
        return self.note_formations(back=back, caused=self.holds[holds:] + self.findings[findings:])

    def hold_if_suspect(self, car, doubtful):
        defects = [f for f in self.findings if f.stock is car.parent and f.is_open(False)]
        if defects or self.holds_on(car.parent, strict=False):
            self.holds.append(Hold(car, inherited=True, stands_for=defects, doubtful=doubtful))

    def holds_on(self, stock, strict):
        return [hold for hold in self.holds if hold.stock is stock and hold.is_on(strict)]

    def note_formations(self, **more):
        trees = {train: train.tree for train in self.all("train")}
        whole = [train for train in trees if not any(s.empty_positions() for s in train.tree)]
        self.moves.append(Move(self.now, trees, whole, **more))
        return self.moves[-1]

    def scrap(self, wheelset):
        move = self.move([(wheelset, None, None)])
        move.closing, wheelset.scrapped = Repair(wheelset, None, self.now), True
        for finding in self.findings:
            if finding.stock is wheelset and finding.is_open(strict=True):
                finding.closed_by = move.closing
        return move

    def move_trip_valve(self, car, axle):
        changed = [car.parts.get(place) for place in (car.trip_valve_axle, axle)]
        car.trip_valve_axle, self.limits_moved_at = axle, self.now
        for wheelset in car.fitted:
            self.judge_again(wheelset, same_limits=wheelset not in changed)

    # Annulment

    def annul(self, record):
        """Most records need only the mark, since every block is derived afresh."""
        record.annulled = True
        match record:
            case Work():
                self.reopen(lambda repair: repair.remeasurement is record)
                if record.stock.kind == "wheelset":
                    self.judge_again(record.stock)
            case Repair():
                self.reopen(lambda repair: repair is record)
            case Finding() | Hold():
                # The rules do not say if a car stays held when the cause was never there.
                for hold in self.holds:
                    hold.doubtful |= hold.inherited and record in hold.stands_for
            case Move():
                self.take_back(record)
            case Run(release=Release() as release):
                release.run = None
            case Release():
                self.end(record, "withdrawn")

    def reopen(self, is_undone):
        for finding in self.findings:
            if finding.closed_by and is_undone(finding.closed_by):
                finding.closed_by = None

    def take_back(self, move):
        """It never happened, so the runs since then belong to the parts that it displaced."""
        assert self.moves.pop() is move
        for effect in move.caused:
            effect.annulled = True
        moved = [stock for part, *_to in move.back for stock in part.tree]
        for finding in self.findings:
            if finding.judged_again and finding.stock in moved and finding.found_at > move.since:
                finding.doubtful = True  # it was judged in a place where it never stood
        if move.closing:
            move.closing.stock.scrapped = False
            self.annul(move.closing)
        self.move(move.back, undoing=True)

    # What follows from it

    def blocks(self, whole, strict):
        return [block for stock in whole.tree for block in self.own_blocks(stock, strict)]

    def own_blocks(self, stock, strict):
        blocks = [
            Block(stock, "defect", finding.check)
            for finding in self.findings
            if finding.stock is stock and finding.is_open(strict) and not finding.mild
        ]
        for work in self.works_on(stock):
            blocks += self.blocks_from(work, strict)
        blocks += [Block(stock, "overdue", due) for due in self.overdue(stock, strict, self.now)]
        blocks += self.orders_run_out(stock, strict, self.now)
        blocks += [Block(stock, "hold", hold) for hold in self.holds_on(stock, strict)]
        # The rules do not say whether a train closes up when it loses a car.
        if strict or stock.kind == "car" or not stock.parts:
            blocks += [Block(stock, "part_missing", place) for place in stock.empty_positions()]
        return list(dict.fromkeys(blocks))

    def orders_run_out(self, stock, strict, moment):
        """The blocks that a date for repair or a waiver keeps off until its last day."""
        day = local_day(moment)
        for finding in self.findings:
            is_mild = finding.stock is stock and finding.mild and finding.is_open(strict)
            if is_mild and day > finding.repair_by:
                yield Block(stock, "repair_overdue", finding.check)
        is_waived = any(day <= each.last_day and not each.annulled for each in self.waivers)
        if stock.kind == "wheelset" and self.period_unset and not is_waived:
            yield Block(stock, "period_unset")

    def blocks_from(self, work, strict):
        def done_since(procedure, may_fail=False):
            return any(
                later.done_at > work.done_at
                and later.counts_as(procedure)
                and later.stands(strict)
                and (later.complete if may_fail else later.passed)
                for later in self.works_on(work.stock)
            )

        if work.annulled:
            return
        if not (work.complete or work.replaced or done_since(MEASUREMENT, may_fail=not strict)):
            yield Block(work.stock, "incomplete")
        must_be_signed = work.procedure in (*MAINTENANCE, TURNING)
        if must_be_signed and not work.signed and not done_since(work.procedure):
            yield Block(work.stock, "unsigned", work)
        if work.readings.get("lathe") == "kzh_20":
            yield from (Block(work.stock, "follow_up", t) for t in AXLE_TESTS if not done_since(t))
