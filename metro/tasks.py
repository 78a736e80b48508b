from celery import shared_task
from django.utils import timezone

from inspections.audit.alerts import mail_what_ails


@shared_task
def watch_safeguards() -> None:
    mail_what_ails(now=timezone.now())
