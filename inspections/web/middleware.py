from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from inspections.database.snapshots import snapshot
from inspections.errors import Refused
from inspections.register.models.metro import the_metro
from inspections.web.error_pages import (
    MONITORING,
    error_response,
    passing_refusal,
    refusal_response,
)

DIRECTORY = "/login/directory/"


class MetroMiddleware:
    """Serves each request in the metro's time zone and the person's language."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        if request.path in MONITORING:
            return self.get_response(request)
        request.metro = the_metro()
        if request.metro is None:
            message = _("No metro is set up here yet. Run “metro init” or “metro demo”.")
            return error_response(request, 503, "not_set_up", message)
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
        # Directory login comes by GET, but it waits for another server and then writes.
        only_reads = request.method in ("GET", "HEAD") and not request.path.startswith(DIRECTORY)
        # Or an asset read before a write, and its defects after it, could add up to "ready".
        moment = snapshot() if only_reads else nullcontext()
        with timezone.override(request.metro.time_zone), moment:
            response = self.get_response(request)
        # Or Back would show an old "ready", an old server time, or another person's page.
        if response.get("Content-Type", "").startswith("text/html"):
            response.headers.setdefault("Cache-Control", "no-store")
        if response.status_code == 503:  # as of a form that is shown again
            response.headers.setdefault("Retry-After", "5")
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        refused = error if isinstance(error, Refused) else passing_refusal(error)
        return refusal_response(request, refused) if refused else None
