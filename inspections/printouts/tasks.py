from celery import shared_task
from django.utils import timezone

from inspections.printouts.rendering import render_next


@shared_task
def render_printouts() -> None:
    render_next(now=timezone.now())
