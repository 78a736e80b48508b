from celery import shared_task
from django.utils import timezone

from inspections.acts.rendering import render_owed


@shared_task
def render_acts() -> None:
    render_owed(now=timezone.now())
