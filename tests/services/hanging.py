"""As `hurried`, with one more task. It hangs the first time, and says in which process."""

import os
import time

from celery import shared_task

from tests.services.hurried import *  # noqa: F403
from tests.services.hurried import CELERY_BEAT_SCHEDULE, DATA_DIR


@shared_task(name="hang")
def hang():
    if not (note := DATA_DIR / "hung").exists():
        note.write_text(f"{os.getpid()} {os.environ['METRO_PROCESS']}")
        time.sleep(3600)


CELERY_BEAT_SCHEDULE["hang"] = {
    "task": "hang",
    "schedule": 1,
    "options": {"queue": "acts", "time_limit": 2},
}
