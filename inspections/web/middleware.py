from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.register.models import Metro
from inspections.web.error_pages import error_response


class MetroMiddleware:
    """Serves each request in the metro's time zone and the person's language."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        if request.path == "/healthz":  # must answer when the database does not
            return self.get_response(request)
        request.metro = Metro.objects.first()
        if request.metro is None:
            message = _("No metro is set up here yet. Run “metro init” or “metro demo”.")
            return error_response(request, 503, "not_set_up", message)
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
        with timezone.override(request.metro.time_zone):
            response = self.get_response(request)
        # Or Back would show an old "ready", an old server time, or another person's page.
        if response.get("Content-Type", "").startswith("text/html"):
            response.headers.setdefault("Cache-Control", "no-store")
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refused):
            return error_response(request, error.status, error.code, error.message)
        return None
