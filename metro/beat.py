"""Beat sends a frequent sweep only when it has work, and never fills a queue that nobody reads."""

import logging
import math
import time
from datetime import datetime
from typing import Any

from celery import beat
from django.db import DatabaseError, InterfaceError, connection
from django.db.backends.signals import connection_created
from django.utils import timezone

from inspections.database.limits import apply_limits

logger = logging.getLogger(__name__)
# Sent this often even with no work in sight, to clear away old rows and to show the worker alive.
ANYWAY_SECONDS = 60
LONGEST_QUEUE = 20
DATABASE_PAUSE_SECONDS = 10

DUE = "next_attempt_at <= %(now)s"
# By task: the rows that wait for it. A task that is not here is sent at its interval.
# In plain SQL, since loading the models would double the memory that beat takes.
WORK = {
    "inspections.deadlines.tasks.send_mail": [
        f"deadlines_message WHERE {DUE}",
        "journal_pending WHERE NOT is_announced",
    ],
    "inspections.acts.tasks.render_acts": [f"acts_owed WHERE {DUE}"],
    "inspections.printouts.tasks.render_printouts": [
        f"printouts_printout WHERE state = 'waiting' AND {DUE}"
    ],
    "inspections.imports.tasks.process_imports": [
        "imports_import WHERE state IN ('reading', 'checking', 'applying', 'taking_back')"
    ],
    "inspections.planning.tasks.draft_plans": [f"planning_draft WHERE state = 'waiting' AND {DUE}"],
    "track.tasks.process_recordings": [
        f"track_recording WHERE state = 'waiting' AND {DUE}",
        f"track_rejudging WHERE {DUE}",
        "track_recording WHERE state = 'done' AND NOT EXISTS "
        "(SELECT 1 FROM track_roughness WHERE recording_id = track_recording.id)",
    ],
}


def tasks_without_work(now: datetime) -> set[str]:
    tests = (" OR ".join(f"EXISTS (SELECT 1 FROM {rows})" for rows in own) for own in WORK.values())
    with connection.cursor() as cursor:
        stored = connection.ops.adapt_datetimefield_value(now)
        cursor.execute(f"SELECT {', '.join(tests)}", {"now": stored})
        return {task for task, found in zip(WORK, cursor.fetchone(), strict=True) if not found}


class Scheduler(beat.Scheduler):
    """It takes all the sweeps in one tick, with one query, where Celery's would wake for each."""

    def setup_schedule(self) -> None:
        connection_created.connect(apply_limits)  # beat does not set Django up
        self.sweeps = list(self.app.conf.beat_schedule.values())
        self.step: float = min(sweep["schedule"] for sweep in self.sweeps) / 2
        self.sent_at = {sweep["task"]: time.monotonic() for sweep in self.sweeps}
        self.sent_at |= dict.fromkeys(WORK, -math.inf)
        self.failed_at = -math.inf

    def tick(self, *args: Any, **kwargs: Any) -> float:
        """Gives the seconds until the next."""
        idle = self._idle_tasks()
        for sweep in self.sweeps:
            task = sweep["task"]
            pause = ANYWAY_SECONDS if task in idle else sweep["schedule"]
            if time.monotonic() - self.sent_at[task] >= pause:
                self._send(task, sweep["options"])
        return self.step

    def _idle_tasks(self) -> set[str]:
        """Empty while the database does not answer, since the workers may still reach it."""
        if time.monotonic() - self.failed_at >= DATABASE_PAUSE_SECONDS:
            try:
                return tasks_without_work(timezone.now())
            except (DatabaseError, InterfaceError) as error:
                logger.error("The database does not answer: %s", error, extra={"is_outage": True})
                connection.close()
                self.failed_at = time.monotonic()
        return set()

    def _send(self, task: str, options: dict[str, Any]) -> None:
        try:
            # A message's `expires` does not bound the queue: only a worker drops an expired one.
            channel: Any = self.producer.channel
            if channel.queue_declare(options["queue"]).message_count < LONGEST_QUEUE:
                self.app.send_task(task, producer=self.producer, retry=False, **options)
                self.sent_at[task] = time.monotonic()
        except Exception as error:  # each kind of broker has errors of its own
            logger.error("The broker takes no messages: %s", error, extra={"is_outage": True})
