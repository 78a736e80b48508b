"""Place work on shifts, as late as is safe. It reads no database; docs/planning.md has the rule."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import count

from inspections.planning.load import Limits, Load
from inspections.work_orders.shifts import DAY, Part, Shift

JOIN_SHARE, JOIN_MOST = 0.2, 14  # how early work may be done to share a visit: of its cycle; days


@dataclass(eq=False)
class Job:
    whole: int
    procedure: str
    parts: frozenset[int]
    shift: Shift
    days: int = 1
    defect: int | None = None  # in place of a procedure

    @property
    def done_on(self) -> date:
        """The earliest date that its record may have. A night begins the evening before."""
        return self.shift.day - DAY if self.shift.is_night else self.last_day

    @property
    def last_day(self) -> date:
        return self.shift.day + timedelta(self.days - 1)

    @property
    def runs_again_on(self) -> date:
        return self.shift.day if self.shift.is_night else self.last_day + DAY


@dataclass(eq=False)
class Need:
    """Work that some parts of one whole need by a day, once or again and again."""

    whole: int
    procedure: str
    parts: frozenset[int]
    by: date
    met_by: frozenset[str] = frozenset()  # this procedure, and the higher kinds
    cycle: float = JOIN_MOST / JOIN_SHARE  # in days
    next_by: Callable[[Job, date], date] | None = None  # from the job, and the day that it met
    blocks: bool = True
    defect: int | None = None
    most_early: int | None = None  # days before its day from which work counts, if limited
    not_before: date = date.min
    place: str = ""  # these two go on its order
    note: str = ""

    @property
    def earliest(self) -> date:
        if self.most_early is None:
            return self.not_before
        return max(self.not_before, self.by - timedelta(self.most_early))

    def is_met_by(self, job: Job) -> bool:
        if self.defect:
            return job.defect == self.defect
        return job.procedure in self.met_by and self.parts <= job.parts

    def meet(self, job: Job) -> None:
        self.not_before = job.last_day + DAY
        # Never the same day again, or a period shorter than its own work would never be met.
        self.by = max(self.next_by(job, self.by), self.not_before) if self.next_by else date.max


@dataclass(frozen=True)
class Misfit:
    need: Need
    by: date
    placed: Shift | None  # too late, or nowhere


@dataclass
class Schedule:
    jobs: list[Job] = field(default_factory=list)
    misfits: list[Misfit] = field(default_factory=list)


def schedule(
    needs: Sequence[Need], fixed: Iterable[Job], limits: Limits, first: date, last: date
) -> Schedule:
    """`fixed` are the orders that stay. All else goes on the days from `first` to `last`."""
    return _Scheduler(needs, fixed, limits, first, last).run()


def falling_due(need: Need, jobs: Iterable[Job], last: date) -> Iterator[tuple[date, Job | None]]:
    """Each day by which it is needed if these orders are kept, with the one in time for it."""
    for job in sorted(filter(need.is_met_by, jobs), key=lambda job: job.shift.rank):
        if need.by > last:
            return
        if job.last_day >= need.earliest:
            yield need.by, job if job.last_day <= need.by else None
            need.meet(job)
    if need.by <= last:
        yield need.by, None


class _Scheduler:
    """Takes the needs in the order of their days, and gives each the latest shift with room."""

    def __init__(
        self, needs: Sequence[Need], fixed: Iterable[Job], limits: Limits, first: date, last: date
    ) -> None:
        self.first, self.last, self.limits, self.load = first, last, limits, Load(limits)
        self.needs, self.fixed = (
            defaultdict[int, list[Need]](list),
            defaultdict[int, list[Job]](list),
        )
        self.placed, self.misfits = defaultdict[int, list[Job]](list), list[Misfit]()
        self.queue: list[tuple[date, bool, float, int, Need]] = []
        self.ticket = count()
        for job in sorted(fixed, key=lambda job: job.shift.rank):
            self.fixed[job.whole].append(job)
            self.load.add(job.whole, job.shift, job.days)
        for need in needs:
            self.needs[need.whole].append(need)
            self._queue(need)

    def _queue(self, need: Need) -> None:
        # What is overdue and stops nothing waits until all the rest has its room.
        turn = date.max if need.by < self.first and not need.blocks else need.by
        if need.by <= self.last:
            heapq.heappush(
                self.queue, (turn, not need.blocks, -need.cycle, next(self.ticket), need)
            )

    def run(self) -> Schedule:
        given_up = set()
        while self.queue:
            turn, *_order, need = heapq.heappop(self.queue)
            is_outdated = need.by != turn and not (turn == date.max and need.by < self.first)
            if is_outdated or need in given_up or self._meet_by_fixed(need):
                continue
            if not (self._place_in_time(need) or self._place_late(need)):
                given_up.add(need)
        jobs = [job for own in self.placed.values() for job in own]
        return Schedule(sorted(jobs, key=lambda job: job.shift.rank), self.misfits)

    def _fixed_for(self, need: Need) -> Job | None:
        """An order in time for it. What is overdue already, or a defect, takes any that it has."""
        own = [j for j in self.fixed[need.whole] if need.is_met_by(j)]
        own = [job for job in own if job.last_day >= need.earliest]
        takes_any = need.by < self.first or need.defect
        return next((job for job in own if job.last_day <= need.by or takes_any), None)

    def _meet_by_fixed(self, need: Need) -> bool:
        if job := self._fixed_for(need):
            need.meet(job)
            self._queue(need)
        return bool(job)

    def _place_in_time(self, need: Need) -> bool:
        for kind in [*self._higher_kinds(need), need]:
            earliest = max(self.first, need.earliest, kind.earliest)
            for shift in [*self._visits_to_join(need, earliest), *_shifts_back(need.by, earliest)]:
                if (job := self._job(kind, shift)) and job.last_day <= need.by:
                    self._place(job)
                    return True
        return False

    def _higher_kinds(self, need: Need) -> list[Need]:
        """Those that cover it, and would fall due before it next does. The highest is first."""
        higher = (
            other
            for other in self.needs[need.whole]
            if other.procedure != need.procedure and other.procedure in need.met_by
            if need.next_by and need.parts <= other.parts and not self._fixed_for(other)
            if (other.by - need.by).days < min(need.cycle, other.cycle / 2)
            if other.blocks or other.by >= self.first
        )
        return sorted(higher, key=lambda other: -other.cycle)

    def _visits_to_join(self, need: Need, earliest: date) -> list[Shift]:
        early = timedelta(int(min(need.cycle * JOIN_SHARE, JOIN_MOST)))
        shifts = {job.shift for job in (*self.fixed[need.whole], *self.placed[need.whole])}
        near = (each for each in shifts if earliest <= each.day <= need.by <= each.day + early)
        return sorted(near, key=lambda shift: shift.rank, reverse=True)

    def _place_late(self, need: Need) -> bool:
        by, earliest = need.by, max(self.first, need.earliest)
        days = (earliest + timedelta(n) for n in range((self.last - earliest).days + 1))
        shifts = [Shift(day, part) for day in days for part in (Part.NIGHT, Part.DAY)]
        if not need.blocks:  # a visit within the fortnight is better than one of its own
            shifts.sort(
                key=lambda s: (
                    need.whole not in self.load.visits[s] or (s.day - earliest).days > JOIN_MOST
                )
            )
        job = next(filter(None, (self._job(need, shift) for shift in shifts)), None)
        self.misfits.append(Misfit(need, by, job.shift if job else None))
        if job:
            self._place(job)
        return bool(job)

    def _job(self, need: Need, shift: Shift) -> Job | None:
        days = self.limits.long_work.get(need.procedure)
        if (days and shift.is_night) or not self.load.has_room(need.whole, shift, days or 1):
            return None
        return Job(need.whole, need.procedure, need.parts, shift, days or 1, need.defect)

    def _place(self, job: Job) -> None:
        self.load.add(job.whole, job.shift, job.days)
        covered = [need for need in self.needs[job.whole] if need.is_met_by(job)]
        for need in covered:
            # Later work of a lower kind may have been placed already.
            is_newer = job.last_day + DAY >= need.earliest
            # One that this job is too late for still needs work of its own before it.
            is_in_time = not self.first <= need.by < job.last_day
            if is_newer and (is_in_time or need.procedure == job.procedure):
                need.meet(job)
                self._queue(need)
        lower = {need.procedure for need in covered} - {job.procedure}
        self.placed[job.whole] = [
            other
            for other in self.placed[job.whole]
            if not (
                other.shift == job.shift and other.procedure in lower and other.parts <= job.parts
            )
        ] + [job]


def _shifts_back(last: date, first: date) -> Iterator[Shift]:
    """Each day's night comes before its day shift, which takes the asset out of service."""
    for days in range((last - first).days + 1):
        yield from (Shift(last - timedelta(days), part) for part in (Part.NIGHT, Part.DAY))
