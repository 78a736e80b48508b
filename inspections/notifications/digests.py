"""One mail a day for each person, at their hour, with the reminders that they are owed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inspections.database.held_rows import take_unless_held
from inspections.deadlines.labels import describe_deadlines
from inspections.deadlines.models import WITH_ASSET, Deadline
from inspections.deadlines.schedule import deadline_status_of
from inspections.deadlines.totals import with_expected_dates
from inspections.mail.outbox import language_of, queue_mail
from inspections.notifications.expiries import expiries
from inspections.notifications.models import WORK, Reminder
from inspections.notifications.orders import order_news
from inspections.register.access import Access, access_of, in_scope
from inspections.register.models import Asset, Metro, Person
from inspections.rules.periods import State

MOST_ROWS = 200


def _days(metro: Metro, now: datetime) -> Iterator[tuple[Q, date]]:
    """By the wall clock, so an hour that a clock change skips or repeats still comes once."""
    local = now.astimezone(metro.calendar.zone)
    yield Q(digest_hour__lte=local.hour), local.date()
    yield Q(digest_hour__gt=local.hour), local.date() - timedelta(days=1)


def _not_yet(day: date) -> Q:
    return Q(digested_on=None) | Q(digested_on__lt=day)


def due_people(metro: Metro, now: datetime) -> QuerySet[Person]:
    today, yesterday = (hour & _not_yet(day) for hour, day in _days(metro, now))
    return Person.objects.filter(today | yesterday)


def send_digests(metro: Metro, now: datetime, *, daily: bool, but: set[Person]) -> None:
    """The daily digests of the people in `but` are left for a later sweep."""
    is_owed = Q(id__in=Reminder.objects.filter(is_owed=True).values("person"))
    for person in Person.objects.filter(is_owed, digest_hour=None):
        _digest(Person.objects.filter(id=person.id), metro, now)
    for hour, day in _days(metro, now) if daily else ():
        due = Person.objects.filter(hour, _not_yet(day)).exclude(id__in=[each.id for each in but])
        for person in due.filter(is_owed):
            _digest(due.filter(id=person.id), metro, now, day)
        for person in due.exclude(is_owed):
            with transaction.atomic():
                if take_unless_held(row := due.filter(id=person.id)):
                    row.update(digested_on=day)


@transaction.atomic
def _digest(row: QuerySet[Person], metro: Metro, now: datetime, day: date | None = None) -> None:
    # A person whom another sweep or a writer holds is left for the next round.
    if (person := row.select_for_update(no_key=True, skip_locked=True).first()) is None:
        return
    if day:
        Person.objects.filter(id=person.id).update(digested_on=day)
    owed = Reminder.objects.filter(person=person, is_owed=True)
    reminders = list(owed)
    owed.filter(id__in=[reminder.id for reminder in reminders]).update(is_owed=False)
    with language_of(person, metro):
        if person.email:
            _mail(reminders, access_of(person, now, metro))


def _mail(reminders: list[Reminder], access: Access) -> None:
    orders, due = list(order_news(reminders, access)), _rows(reminders, access)
    due.sort(key=lambda row: list(State).index(row["state"]))
    subjects = []
    if orders:
        subjects.append(_("News of your work orders: %(n)s") % {"n": len(orders)})
    if due:
        words = ngettext(
            "%(n)s deadline needs attention", "%(n)s deadlines need attention", len(due)
        )
        subjects.append(words % {"n": len(due)})
    if rows := orders + due:
        queue_mail(
            person=access.person,
            subject="; ".join(subjects),
            template="notifications/mail/reminder",
            context={"rows": rows[:MOST_ROWS], "more": max(len(rows) - MOST_ROWS, 0)},
            metro=access.metro,
            now=access.now,
        )


def _rows(reminders: list[Reminder], access: Access) -> list[dict[str, Any]]:
    """A digest's rows, without work that has since been done or has left the person's scope."""
    metro, now = access.metro, access.now
    cycles: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
    for reminder in reminders:
        cycles[reminder.source][reminder.row_id].add(reminder.cycle)
    deadlines = in_scope(Deadline.objects.select_related(*WITH_ASSET), access).filter(
        id__in=list(cycles[WORK]), asset__status=Asset.Status.IN_SERVICE
    )
    statuses = [
        status
        for status in (deadline_status_of(deadline, metro) for deadline in deadlines.order_by("id"))
        if status.cycle(now) in cycles[WORK][status.deadline.id]
        and status.due.state(now) != State.OK
    ]
    rows = describe_deadlines(with_expected_dates(statuses, metro, now), metro.rulebook, now)
    for expiry in expiries(metro, access.today):
        told = expiry.near().filter(id__in=list(cycles[expiry.name]))
        seen = in_scope(told, access)
        rows += (
            expiry.describe(row)
            for row in seen.order_by("id")
            if str(expiry.day(row)) in cycles[expiry.name][row.id]
        )
    return rows
