"""The tasks keep their first names, since queues may hold messages across an upgrade."""

from datetime import timedelta

from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from inspections.logins import attempts
from inspections.mail.outbox import forget_old, send_owed
from inspections.notifications.awaiting import announce_pending
from inspections.notifications.models import Reminder
from inspections.notifications.reminders import sweep

REMEMBERED = timedelta(days=400)


@shared_task(name="inspections.deadlines.tasks.sweep_reminders")
def sweep_reminders() -> None:
    sweep(now=timezone.now())


@shared_task(name="inspections.deadlines.tasks.send_mail")
def send_mail() -> None:
    announce_pending(now=timezone.now())
    send_owed(now=timezone.now())


@shared_task(name="inspections.deadlines.tasks.tidy_up")
def tidy_up() -> None:
    forget_old(now=timezone.now())
    Reminder.objects.filter(created_at__lt=timezone.now() - REMEMBERED, is_owed=False).delete()
    attempts.forget_old(now=timezone.now())
    call_command("clearsessions")
