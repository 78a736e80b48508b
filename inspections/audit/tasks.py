from celery import shared_task
from django.utils import timezone

from inspections.audit.checkpoints import write_if_due


# It keeps its first name, since queues may hold messages across an upgrade.
@shared_task(name="inspections.journal.tasks.write_checkpoint")
def write_checkpoint() -> None:
    write_if_due(now=timezone.now())
