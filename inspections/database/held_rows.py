"""A sweep passes over what another transaction holds, so that one stuck unit holds up no other."""

from typing import Any

from django.db import OperationalError, connection, transaction
from django.db.models import Model, QuerySet

from inspections.database.outages import LOCK_NOT_AVAILABLE


def take_unless_held(rows: QuerySet[Any]) -> bool:
    """Lock those of the rows that nobody holds, to the end of the transaction. False if none."""
    return bool(rows.select_for_update(no_key=True, skip_locked=True).values_list("pk"))


def comes_free(record: Model, *, within_ms: int = 250) -> bool:
    """False if it is still held after the time of a few ordinary writes. It keeps no lock."""
    if connection.vendor != "postgresql":  # where a writer holds everything
        return True
    row = type(record)._default_manager.filter(pk=record.pk)
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL lock_timeout = {within_ms:d}")
            list(row.select_for_update(no_key=True).values_list("pk"))
            transaction.set_rollback(True)
    except OperationalError as error:
        if getattr(error.__cause__, "sqlstate", None) != LOCK_NOT_AVAILABLE:
            raise
        return False
    return True
