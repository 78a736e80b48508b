from celery import shared_task
from django.utils import timezone

from inspections.imports.processing import process_next


@shared_task
def process_imports() -> None:
    process_next(now=timezone.now())
