from celery import shared_task
from django.utils import timezone

from track.recordings.processing import process_next
from track.recordings.rejudging import rejudge_next
from track.recordings.roughness import measure_next
from track.warnings.escalation import escalate
from track.window.alerts import alert_late_gangs


@shared_task
def process_recordings() -> None:
    process_next(clock=timezone.now)
    rejudge_next(clock=timezone.now)
    measure_next()


@shared_task
def escalate_warnings() -> None:
    alert_late_gangs(now=timezone.now())
    escalate(now=timezone.now())
