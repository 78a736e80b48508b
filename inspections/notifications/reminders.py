"""Note who is to be told of what is near, due or overdue: once for each step."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Min, QuerySet

from inspections.deadlines.models import WITH_ASSET, Deadline
from inspections.deadlines.schedule import deadline_status_of
from inspections.notifications.digests import due_people, send_digests
from inspections.notifications.escalation import EscalationChain, Level
from inspections.notifications.expiries import Expiry, expiries
from inspections.notifications.models import WORK, Heartbeat, Reminder
from inspections.notifications.orders import note_changed_orders
from inspections.register.models import Metro, Person
from inspections.rules.periods import State

BATCH = 500
TRY_AGAIN = timedelta(hours=1)  # where there is nobody to tell
LOOK_AGAIN = timedelta(days=1)  # since posts change hands
EXPIRIES_EVERY = timedelta(minutes=5)


@dataclass
class ReminderSubject:
    row_id: int
    cycle: str
    state: State
    levels: list[Level]
    climbs_at: datetime | None = None  # set by _note


def sweep(*, now: datetime) -> None:
    if (metro := Metro.objects.first()) is None:
        return
    while _sweep_work(metro, now) == BATCH:
        pass
    note_changed_orders(now)
    last, is_due = Heartbeat.objects.first(), due_people(metro, now).exists()
    looked_at = last.expiries_at if last else now
    if is_due or not last or abs(now - looked_at) >= EXPIRIES_EVERY:
        escalation, looked_at = EscalationChain(metro, now), now
        for expiry in expiries(metro, metro.calendar.date_of(now)):
            _sweep_expiry(expiry, escalation)
    send_digests(metro, now, daily=is_due, but=_still_to_be_told(metro, now) if is_due else set())
    Heartbeat.objects.bulk_create(
        [Heartbeat(id=1, at=now, expiries_at=looked_at)],
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["at", "expiries_at"],
    )


def _waiting(metro: Metro, now: datetime) -> QuerySet[Deadline]:
    return Deadline.objects.filter(remind_at__lte=now, period__in=list(metro.rulebook.periods))


def _still_to_be_told(metro: Metro, now: datetime) -> set[Person]:
    """Those who answer for a deadline that another sweep or a writer holds."""
    held = list(_waiting(metro, now).select_related(*WITH_ASSET))
    if not held:
        return set()
    escalation = EscalationChain(metro, now)
    return {person for each in held for level in escalation.mailed(each.asset) for person in level}


@transaction.atomic
def _sweep_work(metro: Metro, now: datetime) -> int:
    # Rows that another sweep or a writer holds are left for the next round.
    waiting = _waiting(metro, now).select_for_update(skip_locked=True, of=["self"])
    deadlines = list(waiting.select_related(*WITH_ASSET).order_by("remind_at", "id")[:BATCH])
    if not deadlines:
        return 0
    escalation, found = (
        EscalationChain(metro, now),
        [deadline_status_of(deadline, metro) for deadline in deadlines],
    )
    subjects = [
        ReminderSubject(s.deadline.id, s.cycle(now), s.due.state(now), escalation.mailed(s.asset))
        for s in found
    ]
    _note(WORK, subjects, escalation)
    for status, subject in zip(found, subjects, strict=True):
        again = now + (LOOK_AGAIN if subject.levels else TRY_AGAIN)
        steps = (status.due.near_from, status.due.due_at, subject.climbs_at)
        ahead = [moment for moment in steps if moment and moment > now]
        ahead += [again] * (subject.state != State.OK)
        status.deadline.remind_at = min(ahead, default=None)
    Deadline.objects.bulk_update(deadlines, ["remind_at"])
    return len(deadlines)


def _sweep_expiry(expiry: Expiry, escalation: EscalationChain) -> None:
    rows = list(expiry.near().order_by("id"))
    for start in range(0, len(rows), BATCH):
        subjects = [
            ReminderSubject(
                row.id, str(expiry.day(row)), expiry.state(row), expiry.levels(row, escalation)
            )
            for row in rows[start : start + BATCH]
        ]
        _note(expiry.name, subjects, escalation)


def _note(source: str, subjects: list[ReminderSubject], escalation: EscalationChain) -> None:
    """Create the reminders. While work stays overdue, one more level is told after each wait."""
    now, wait = escalation.now, timedelta(escalation.metro.rulebook.settings.escalate_after_days)
    told = Reminder.objects.filter(source=source, row_id__in=[m.row_id for m in subjects])
    overdue = told.filter(step=State.OVERDUE).values_list("row_id", "cycle")
    since = {(id_, cycle): at for id_, cycle, at in overdue.annotate(Min("created_at"))}
    reminders = []
    for subject in subjects:
        reached = 0 if subject.state in (State.OK, State.UNSET) else 1
        if subject.state == State.OVERDUE:
            first = since.get((subject.row_id, subject.cycle), now)
            reached += max((now - first) // wait, 0)
            subject.climbs_at = first + reached * wait
        step = {"row_id": subject.row_id, "cycle": subject.cycle, "step": subject.state}
        reminders += [
            Reminder(source=source, person=person, created_at=now, **step)
            for level in subject.levels[:reached]
            for person in sorted(level, key=lambda person: person.id)
        ]
    Reminder.objects.bulk_create(reminders, ignore_conflicts=True)
