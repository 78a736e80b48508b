"""Which queues have a living worker. Beat sends each queue a sweep every minute, work or none."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from threading import Event, Thread
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from django.utils import timezone

from inspections.notifications.models import WorkerHeartbeat

logger = logging.getLogger(__name__)
SILENT_AFTER = timedelta(minutes=5)
EVERY_SECONDS = 45
_noted_at: dict[str, float] = {}


def silent_queues(now: datetime) -> list[str]:
    """Those where no worker has lately run a task. All of them, if beat or the broker is down."""
    lately = WorkerHeartbeat.objects.filter(at__range=(now - SILENT_AFTER, now + SILENT_AFTER))
    alive = set(lately.values_list("queue", flat=True))
    sweeps: dict[str, Any] = settings.CELERY_BEAT_SCHEDULE
    return sorted({sweep["options"]["queue"] for sweep in sweeps.values()} - alive)


@contextmanager
def showing_life(queue: str) -> Iterator[None]:
    """Around a task. A thread keeps up the heartbeat through a long one, such as an import."""
    done = Event()

    def meanwhile() -> None:
        while not done.wait(EVERY_SECONDS):
            _note(queue)
            connection.close()

    Thread(target=meanwhile, daemon=True).start()
    try:
        yield
    finally:
        done.set()
    if time.monotonic() - _noted_at.get(queue, -math.inf) >= EVERY_SECONDS:
        _note(queue)


def _note(queue: str) -> None:
    _noted_at[queue] = time.monotonic()
    try:
        WorkerHeartbeat.objects.bulk_create(
            [WorkerHeartbeat(queue=queue, at=timezone.now())],
            update_conflicts=True,
            unique_fields=["queue"],
            update_fields=["at"],
        )
    except (DatabaseError, InterfaceError) as error:
        logger.warning("The heartbeat was not written: %s", error, extra={"is_outage": True})
