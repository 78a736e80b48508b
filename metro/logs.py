"""Each line of the log names its request, and holds no secret."""

import logging
import re
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any
from uuid import uuid4

from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

logger = logging.getLogger("metro.requests")
request_id: ContextVar[str] = ContextVar("request_id", default="-")
WELL_FORMED = re.compile(r"[\w-]{8,64}", re.ASCII)
# A token, which a feed has in its address; a reset link's key; and the password in a server's URL.
SECRETS = re.compile(r"(?<=metro_)[\w-]{40,}|(?<=/login/reset/)\S+|(?<=://)[^/\s@]*:[^/\s]*(?=@)")


class Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s [%(request_id)s] %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        # Django reports an error reply after the middleware has returned.
        record.request_id = getattr(getattr(record, "request", None), "id", request_id.get())
        return SECRETS.sub("***", super().format(record))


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
