"""Tell the errors that will pass, so that the same can be sent again, from faults in the code."""

import errno
from enum import StrEnum

from django.db import DatabaseError, InterfaceError, OperationalError

from inspections.database.lock_queue import LockIsStuck


class OutageKind(StrEnum):
    """Each value is an error code of the API."""

    BUSY = "busy"
    STORAGE = "storage"
    UNAVAILABLE = "unavailable"


FULL = (errno.ENOSPC, errno.EDQUOT)
OF_THE_DISK = (*FULL, errno.EROFS, errno.EACCES, errno.EIO, errno.ESTALE)
LOCK_NOT_AVAILABLE = "55P03"
BY_SQLSTATE = {
    LOCK_NOT_AVAILABLE: OutageKind.BUSY,  # the limit on waiting for a lock
    "57014": OutageKind.BUSY,  # the limit on a statement
    "40P01": OutageKind.BUSY,  # a deadlock, which undid this one of the two writes
    "53100": OutageKind.STORAGE,  # the disk is full
    "25006": OutageKind.STORAGE,  # the database is read-only
    "25P03": OutageKind.UNAVAILABLE,  # the limit on an idle transaction
}
# Classes of SQLSTATE that psycopg calls operational, though the statement itself is at fault.
OF_THE_STATEMENT = ("54", "55")
BY_SQLITE_CODE = {
    "BUSY": OutageKind.BUSY,
    **dict.fromkeys(("FULL", "READONLY", "IOERR", "CANTOPEN"), OutageKind.STORAGE),
}


def outage_of(error: BaseException | None) -> OutageKind | None:
    if isinstance(error, OSError):
        return OutageKind.STORAGE if error.errno in OF_THE_DISK else None
    if isinstance(error, LockIsStuck):
        return OutageKind.BUSY
    if not isinstance(error, DatabaseError | InterfaceError):
        return None
    cause = error.__cause__
    sqlite_code = getattr(cause, "sqlite_errorname", "_").split("_")[1]
    if known := BY_SQLSTATE.get(getattr(cause, "sqlstate", "")) or BY_SQLITE_CODE.get(sqlite_code):
        return known
    will_recur = (getattr(cause, "sqlstate", None) or "").startswith(OF_THE_STATEMENT)
    is_passing = isinstance(error, OperationalError | InterfaceError) and not will_recur
    return OutageKind.UNAVAILABLE if is_passing else None
