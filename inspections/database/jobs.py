"""Background jobs are rows with a `next_attempt_at`. A worker claims one by moving that on."""

from datetime import datetime
from typing import Any

from django.db import InterfaceError, InternalError, OperationalError, models
from django.db.models import F

# A lock or a statement took too long, or the connection was lost: no fault of the job's.
# PostgreSQL's end to a transaction that sat idle comes as an InternalError.
DATABASE_TROUBLE = (OperationalError, InterfaceError, InternalError)


def claim(job: models.Model, *, until: datetime, counted_in: str = "") -> bool:
    """False if another worker was first. If this one dies, the job is due again at `until`.

    `counted_in` names the field that counts attempts. `job` keeps the values that it was read with.
    """
    read_as: Any = job
    row = type(job)._default_manager.filter(pk=job.pk, next_attempt_at=read_as.next_attempt_at)
    count = {counted_in: F(counted_in) + 1} if counted_in else {}
    return bool(row.update(next_attempt_at=until, **count))
