from celery import shared_task
from django.utils import timezone

from inspections.deadlines import outbox, reminders


@shared_task
def sweep_reminders() -> None:
    reminders.sweep(now=timezone.now())


@shared_task
def send_mail() -> None:
    outbox.send_owed(now=timezone.now())
