"""Background jobs are rows with a `next_attempt_at`. A worker claims one by moving that on."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta
from time import sleep
from typing import Any

from django.db import InterfaceError, InternalError, OperationalError, connection, models
from django.db.models import F

logger = logging.getLogger(__name__)
# A lock or a statement took too long, or the connection was lost: no fault of the job's.
# PostgreSQL's end to a transaction that sat idle comes as an InternalError.
DATABASE_TROUBLE = (OperationalError, InterfaceError, InternalError)
PAUSE = timedelta(minutes=1)  # before a job that met such trouble is tried again
TRIES_TO_PUT_OFF = 10


def claim(job: models.Model, *, until: datetime, counted_in: str = "") -> bool:
    """False if another worker was first. If this one dies, the job is due again at `until`.

    `counted_in` names the field that counts attempts. `job` keeps the values that it was read with.
    """
    read_as: Any = job
    row = type(job)._default_manager.filter(pk=job.pk, next_attempt_at=read_as.next_attempt_at)
    count = {counted_in: F(counted_in) + 1} if counted_in else {}
    return bool(row.update(next_attempt_at=until, **count))


def put_off(job: models.Model, trouble: Exception, *, now: datetime, counted_in: str) -> None:
    """Give a claimed job back after `DATABASE_TROUBLE`, without counting that attempt."""
    logger.warning("%s %s is put off: %s", type(job).__name__, job.pk, trouble)
    row = type(job)._default_manager.filter(pk=job.pk)
    # On SQLite this needs the very lock that the job could not get.
    for _try in range(TRIES_TO_PUT_OFF):
        with suppress(*DATABASE_TROUBLE):
            row.update(next_attempt_at=now + PAUSE, **{counted_in: getattr(job, counted_in)})
            return
        connection.close_if_unusable_or_obsolete()
        sleep(1)
