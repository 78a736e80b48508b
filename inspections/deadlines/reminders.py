"""Tell supervisors of work that is near, due or overdue: once for each step."""

from collections import defaultdict
from datetime import datetime, timedelta

from django.db import transaction
from django.utils.translation import ngettext

from inspections.deadlines.describing import describe_standings
from inspections.deadlines.mileage import with_expected_dates
from inspections.deadlines.models import WITH_ASSET, Deadline, Heartbeat, Reminder
from inspections.deadlines.outbox import language_of, queue_mail
from inspections.deadlines.schedule import Standing, standing_of
from inspections.register.access import covers, holders_of
from inspections.register.models import Appointment, Asset, Metro, Person
from inspections.rules.periods import State
from inspections.rules.schema import Right

BATCH = 500
TRY_AGAIN = timedelta(hours=1)


def sweep(*, now: datetime) -> None:
    if metro := Metro.objects.first():
        while _sweep_batch(metro, now) == BATCH:
            pass
        Heartbeat.objects.update_or_create(id=1, defaults={"at": now})


@transaction.atomic
def _sweep_batch(metro: Metro, now: datetime) -> int:
    # Rows that another sweep or a writer holds are left for the next round.
    waiting = Deadline.objects.select_for_update(skip_locked=True, of=["self"]).filter(
        remind_at__lte=now, period__in=list(metro.rulebook.periods)
    )
    deadlines = list(waiting.select_related(*WITH_ASSET).order_by("id")[:BATCH])
    if not deadlines:
        return 0
    supervisors = [held for held in holders_of(Right.SUPERVISE, metro, now) if held.person.email]
    news = defaultdict(list)
    for deadline in deadlines:
        standing = standing_of(deadline, metro)
        step, people = standing.due.state(now), _nearest(standing.asset, supervisors)
        cycle = deadline.done_at.isoformat() if deadline.done_at else ""
        if step == State.DUE and deadline.called_by_id:
            cycle = f"event {deadline.called_by_id}"
        for person in people if step != State.OK else []:
            told = Reminder.objects.filter(deadline=deadline, cycle=cycle, step=step, person=person)
            if not told.exists():
                Reminder.objects.create(deadline=deadline, cycle=cycle, step=step, person=person)
                news[person].append(standing)
        steps = (standing.due.near_from, standing.due.due_at)
        ahead = (moment for moment in steps if moment and moment > now)
        deadline.remind_at = min(ahead, default=None) if people else now + TRY_AGAIN
    Deadline.objects.bulk_update(deadlines, ["remind_at"])
    for person, items in news.items():
        _remind(person, items, metro, now)
    return len(deadlines)


def _nearest(asset: Asset, supervisors: list[Appointment]) -> set[Person]:
    """Those lowest in the tree of units, so that the head of the metro is not told of each car."""
    over = [held for held in supervisors if covers(held, asset)]
    depth = {held: held.unit.path.count("/") for held in over if held.unit.contains(asset.unit)}
    lowest = max(depth.values(), default=0)
    return {held.person for held in over if depth.get(held, lowest) == lowest}


def _remind(person: Person, items: list[Standing], metro: Metro, now: datetime) -> None:
    items.sort(key=lambda standing: list(State).index(standing.due.state(now)))
    with language_of(person, metro):
        rows = describe_standings(with_expected_dates(items, metro, now), metro.rulebook, now)
        subject = ngettext(
            "%(n)s deadline needs attention", "%(n)s deadlines need attention", len(rows)
        )
        queue_mail(
            person=person,
            subject=subject % {"n": len(rows)},
            template="deadlines/mail/reminder",
            context={"rows": rows},
            metro=metro,
            now=now,
        )
