from datetime import timedelta

from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from inspections.deadlines import outbox, reminders
from inspections.deadlines.models import Reminder
from inspections.journal.announcing import announce_pending
from inspections.logins import attempts

REMEMBERED = timedelta(days=400)


@shared_task
def sweep_reminders() -> None:
    reminders.sweep(now=timezone.now())


@shared_task
def send_mail() -> None:
    announce_pending(now=timezone.now())
    outbox.send_owed(now=timezone.now())


@shared_task
def tidy_up() -> None:
    outbox.forget_old(now=timezone.now())
    Reminder.objects.filter(created_at__lt=timezone.now() - REMEMBERED, is_owed=False).delete()
    attempts.forget_old(now=timezone.now())
    call_command("clearsessions")
