"""Each line of the log names its request and holds no secret, and an outage cannot flood it."""

import errno
import logging
import re
import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Lock
from typing import Any
from uuid import uuid4

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

logger = logging.getLogger("metro.requests")
request_id: ContextVar[str] = ContextVar("request_id", default="-")
WELL_FORMED = re.compile(r"[\w-]{8,64}", re.ASCII)
# A token, which a feed has in its address; a reset link's key; and the password in a server's URL.
SECRETS = re.compile(r"(?<=metro_)[\w-]{40,}|(?<=/login/reset/)\S+|(?<=://)[^/\s@]*:[^/\s]*(?=@)")
REPORT_SECONDS = 60
DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


class Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s [%(request_id)s] %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        # Django reports an error reply after the middleware has returned.
        record.request_id = getattr(getattr(record, "request", None), "id", request_id.get())
        return SECRETS.sub("***", super().format(record))


@dataclass
class Outage:
    reported_at: float
    seen_at: float
    left_out: int = 0


class OutageFilter(logging.Filter):
    """Lets an outage through once in full, and then as one line a minute for as long as it lasts.

    Any other error is always logged, so that a request's id leads to its traceback.
    """

    def __init__(self) -> None:
        super().__init__()
        self.outages: dict[str, Outage] = {}
        self.lock = Lock()

    def filter(self, record: logging.LogRecord) -> bool:
        if not (cause := _outage_in(record)):
            return True
        kind, now = re.sub(r"\d+", "", cause), time.monotonic()
        with self.lock:
            outage = self.outages.get(kind)
            if outage is None or now - outage.seen_at > 2 * REPORT_SECONDS:
                self.outages[kind] = Outage(reported_at=now, seen_at=now)
                return True
            outage.seen_at, outage.left_out = now, outage.left_out + 1
            if now - outage.reported_at < REPORT_SECONDS:
                return False
            record.msg, record.args = "%s (%d more times)", (cause, outage.left_out)
            record.exc_info = record.exc_text = None
            outage.reported_at, outage.left_out = now, 0
            return True


def _outage_in(record: logging.LogRecord) -> str:
    """In one line, how the database, the disk or the broker failed. Empty for any other record."""
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, OperationalError | InterfaceError):
        return f"{type(error).__name__}: {error}".partition("\n")[0]
    if isinstance(error, OSError) and error.errno in DISK_ERRORS:
        return f"OSError: {error.strerror}"  # without the file's name, which differs each time
    if error is None and getattr(record, "status_code", None) == 503:
        return "Service Unavailable"
    if getattr(record, "is_outage", False):
        return record.getMessage().partition("\n")[0].partition(": '")[0]  # nor a file's name here
    return ""


_outage_filter = OutageFilter()


def limit_outage_reports() -> None:
    """For a process that stays up. Call it after `django.setup`, which makes the handlers anew."""
    for handler in logging.getLogger().handlers:
        handler.addFilter(_outage_filter)


class RequestLog:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        given, started = request.headers.get("X-Request-ID", ""), time.monotonic()
        request.id = given if WELL_FORMED.fullmatch(given) else uuid4().hex
        token = request_id.set(request.id)
        try:
            response = self.get_response(request)
            response["X-Request-ID"] = request.id
            # Neither the query nor the body, which hold what people typed.
            path, took = escape_uri_path(request.path), time.monotonic() - started
            logger.info("%s %s %s %.0f ms", request.method, path, response.status_code, took * 1000)
            return response
        finally:
            request_id.reset(token)
