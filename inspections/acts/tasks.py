from celery import shared_task
from django.utils import timezone

from inspections.acts.rendering import render_owed


@shared_task
def render_acts() -> None:
    # Briefly, so that a backlog does not keep the worker from mail and newer acts.
    render_owed(now=timezone.now(), seconds=1)
