"""As `clocked`, with every sweep ten times as frequent."""

from tests.services.clocked import *  # noqa: F403
from tests.services.clocked import CELERY_BEAT_SCHEDULE

for entry in CELERY_BEAT_SCHEDULE.values():
    entry["schedule"] /= 10
