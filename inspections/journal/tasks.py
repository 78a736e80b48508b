from celery import shared_task
from django.utils import timezone

from inspections.journal.checkpoints import write_if_due


@shared_task
def write_checkpoint() -> None:
    write_if_due(now=timezone.now())
