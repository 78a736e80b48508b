"""When a train may run, worked out from the written rules and not from the product.

It imports nothing of the product's and keeps its own copies of the figures. It also works another
way: it stores only what happened, and derives every block from that history when asked.

Where the rules leave room, it has two answers. What blocks on the lenient reading must block in
the product, and what blocks in the product must block on the strict reading.
"""

from datetime import timedelta

from tests.rollingstock.walks.terms import (
    AXLE_TESTS,
    DAYS_TO_REPAIR,
    MAINTENANCE,
    MEASUREMENT,
    PERIODS,
    REQUIRED,
    TURNING,
    WHEEL_WORK,
    Block,
    Finding,
    Release,
    Run,
    Work,
    end_of_operating_day,
    judge_wheels,
    last_day,
    local_day,
    signers_of,
)


class Depot:
    def __init__(self, stock, now, serviced_at):
        """All the stock had every kind of work at `serviced_at`, and has not run since."""
        self.stock, self.now, self.serviced_at = stock, now, serviced_at
        self.works, self.findings, self.holds, self.runs, self.releases = [], [], [], [], []
        self.formations = []
        self.note_formations()

    def all(self, kind):
        return [stock for stock in self.stock if stock.kind == kind]

    def works_on(self, stock):
        return [work for work in self.works if work.stock is stock]

    # What happens

    def record(self, stock, procedure, readings, corrects=None):
        complete = True
        if procedure in WHEEL_WORK:
            checks = judge_wheels(readings, stock)
            complete = all(key in readings for key in REQUIRED)
        elif procedure in AXLE_TESTS:
            checks = {(procedure, ""): readings["passed"]}
        else:
            checks = {(fault, ""): False for fault in readings["faults"]}
        done_at = corrects.done_at if corrects else self.now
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

    def sightings(self, stock, check, strict):
        return [
            finding
            for finding in self.findings
            if finding.stock is stock and finding.check == check and finding.is_open(strict)
        ]

    def close(self, repair):
        for finding in self.sightings(repair.stock, repair.check, strict=True):
            finding.closed_by = repair

    def move(self, moves):
        """Each move is (part, new parent or None, position), and all are made at once."""
        for part, parent, _position in moves:
            left = part.parent
            if left and left.kind == "train" and left is not parent and self.is_suspect(left):
                self.holds.append(part)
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
        self.note_formations()

    def is_suspect(self, train):
        has_defect = any(f.stock is train and f.is_open(False) for f in self.findings)
        return has_defect or train in self.holds

    def note_formations(self):
        whole = {
            train: None if any(stock.empty_positions() for stock in train.tree) else train.tree
            for train in self.all("train")
        }
        self.formations.append((self.now, whole))

    def formation(self, train, moment):
        """None if a position was empty."""
        return [whole[train] for since, whole in self.formations if since <= moment][-1]

    def judge_again(self, wheelset, same_limits=False):
        """A reading is the latest until a later one of the same check is passed and signed."""
        if not wheelset.parent:
            return
        works = [w for w in self.works_on(wheelset) if w.procedure in WHEEL_WORK and not w.replaced]
        hidden, perhaps_hidden, turned = set(), set(), False
        works.sort(key=lambda work: work.done_at)  # a correction stays after what it corrects
        for work in reversed(works):
            checks = judge_wheels(work.readings, wheelset)
            disowned = work.rejected or (work.correction and not work.signed)
            for check, passed in checks.items():
                if not passed and check not in hidden:
                    doubtful = bool(disowned or turned or check in perhaps_hidden)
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
            turned = turned or (work.procedure == TURNING and work.signed)

    def run(self, train, hours, km, ended_at, release=None):
        parts = release.parts if release else self.formation(train, ended_at)
        self.runs.append(Run(parts, ended_at, hours, km, release))
        if release:
            release.returned = True
        return self.runs[-1]

    def correct_run(self, run, hours, km):
        if hours < run.hours or km < run.km:
            run.proposed = (hours, km)
        run.hours, run.km = max(run.hours, hours), max(run.km, km)

    def approve_correction(self, run):
        (run.hours, run.km), run.proposed = run.proposed, None

    def release(self, train, hours, km):
        for earlier in self.releases:
            if earlier.train is train:
                earlier.lapse = earlier.lapse or "blocked"  # only a doubtful one can be left
        self.releases.append(Release(train, train.tree, self.now, hours, km))
        return self.releases[-1]

    def lapse_releases(self):
        """Called after every event, since a release that has lapsed never comes back."""
        for release in self.releases:
            if release.lapse:
                continue
            if release.returned:
                release.lapse = "returned"
            elif release.train.tree != release.parts:
                release.lapse = "reformed"
            elif self.now >= end_of_operating_day(release.signed_at):
                release.lapse = "day_ended"
            elif self.blocks(release.train, strict=False):
                release.lapse = "blocked"
            elif self.blocks(release.train, strict=True):
                release.perhaps_lapsed = True

    # What follows from it

    def blocks(self, whole, strict):
        return [block for stock in whole.tree for block in self.own_blocks(stock, strict)]

    def own_blocks(self, stock, strict):
        blocks = []
        for finding in self.findings:
            if finding.stock is stock and finding.is_open(strict):
                if not finding.mild:
                    blocks.append(Block(stock, "defect", finding.check))
                elif local_day(self.now) > last_day(finding.found_at, DAYS_TO_REPAIR):
                    blocks.append(Block(stock, "repair_overdue", finding.check))
        for work in self.works_on(stock):
            blocks += self.blocks_from(work, strict)
        blocks += [Block(stock, "overdue", due) for due in self.overdue(stock, strict, self.now)]
        if stock in self.holds:
            blocks.append(Block(stock, "hold"))
        # The rules do not say whether a train closes up when it loses a car.
        if strict or stock.kind == "car" or not stock.parts:
            blocks += [Block(stock, "part_missing", place) for place in stock.empty_positions()]
        return list(dict.fromkeys(blocks))

    def blocks_from(self, work, strict):
        def done_since(procedure, may_fail=False):
            return any(
                later.done_at > work.done_at
                and later.counts_as(procedure)
                and later.stands(strict)
                and (later.complete if may_fail else later.passed)
                for later in self.works_on(work.stock)
            )

        if not (work.complete or work.replaced or done_since(MEASUREMENT, may_fail=not strict)):
            yield Block(work.stock, "incomplete")
        must_be_signed = work.procedure in (*MAINTENANCE, TURNING)
        if must_be_signed and not work.signed and not done_since(work.procedure):
            yield Block(work.stock, "unsigned", work)
        if work.readings.get("lathe") == "kzh_20":
            yield from (Block(work.stock, "follow_up", t) for t in AXLE_TESTS if not done_since(t))

    def overdue(self, stock, strict, moment, more_hours=0, more_km=0):
        for procedure, period in PERIODS[stock.kind].items():
            done_at = max(
                (
                    work.done_at
                    for work in self.works_on(stock)
                    if work.counts_as(procedure) and work.passed and work.stands(strict)
                ),
                default=self.serviced_at,
            )
            counted = self.running_since(stock, done_at, strict)
            by_date = period.days or period.months
            if (
                (period.hours and sum(run.hours for run in counted) + more_hours > period.hours)
                or (period.km and sum(run.km for run in counted) + more_km > period.km)
                or (by_date and local_day(moment) > last_day(done_at, period.days, period.months))
            ):
                yield procedure

    def running_since(self, stock, done_at, strict):
        """Runs, and plans that stand in for runs. The rules do not say when a plan ends."""
        runs = [run for run in self.runs if run.ended_at > done_at]
        plans = [
            plan
            for plan in self.releases
            if not plan.returned
            and plan.signed_at + timedelta(hours=float(plan.hours) if strict else 0) > done_at
        ]
        return [running for running in runs + plans if stock in running.parts]

    def plan_passes_a_limit(self, train, hours, km, strict):
        end, tree = self.now + timedelta(hours=float(hours)), train.tree
        # A repair date may or may not be one of the limits that a plan must keep within.
        return any(any(self.overdue(stock, strict, end, hours, km)) for stock in tree) or any(
            strict and local_day(end) > last_day(finding.found_at, DAYS_TO_REPAIR)
            for finding in self.findings
            if finding.mild and finding.stock in tree and finding.is_open(strict)
        )

    def in_force(self, train, strict):
        for release in self.releases:
            if release.train is train and not release.lapse:
                return None if strict and release.perhaps_lapsed else release
        return None

    def may_release(self, train, hours, km, strict):
        return not (
            self.blocks(train, strict)
            or self.plan_passes_a_limit(train, hours, km, strict)
            or self.in_force(train, not strict)
        )
