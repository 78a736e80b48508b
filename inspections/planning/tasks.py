from celery import shared_task
from django.utils import timezone

from inspections.planning.drafting import draft_next


@shared_task
def draft_plans() -> None:
    draft_next(now=timezone.now())
