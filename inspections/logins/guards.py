"""What every request passes: limits on size and rate, the idle logout, and the browser's policy."""

import hashlib
from collections import Counter
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.errors import TooOften
from inspections.logins import attempts
from inspections.logins.sessions import person_of
from inspections.logins.tokens import WRONG_TOKEN, sent_token
from inspections.web.addresses import client_address
from inspections.web.error_pages import MONITORING, is_api, refusal_response, too_large

LARGEST_REQUEST = 260 * 2**20  # a recording of 250 MB, with its form
POLICY = "; ".join(
    [
        "default-src 'none'",
        *(f"{what}-src 'self'" for what in ("script", "style", "connect", "manifest", "worker")),
        "img-src 'self' data: blob:",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
)


class Guards:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self.minute, self.counts = 0, Counter[bytes]()

    def __call__(self, request: Any) -> HttpResponse:
        response = self._refusal(request) or self.get_response(request)
        if request.META.get(WRONG_TOKEN):
            try:
                attempts.count_attempt(attempts.for_token(client_address(request)))
            except TooOften as refused:
                response = refusal_response(request, refused)
        # Not on a PDF, which browsers show through a plug-in that the policy would stop.
        if response.get("Content-Type") != "application/pdf":
            response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    def _refusal(self, request: Any) -> HttpResponse | None:
        if request.path in MONITORING:
            request.META["HTTP_HOST"] = "localhost"  # each machine is asked at its own address
            return None
        now = int(timezone.now().timestamp())
        person = person_of(request, now)
        if self._is_too_often(request, person, now // 60):
            message = _("Too many requests. Wait a minute.")
            return refusal_response(request, TooOften(message, timedelta(seconds=60 - now % 60)))
        stated = request.META.get("CONTENT_LENGTH", "")
        size = int(stated[:18]) if stated.isascii() and stated.isdigit() else 0
        if size > LARGEST_REQUEST:
            return too_large(request, LARGEST_REQUEST)
        if size > settings.DATA_UPLOAD_MAX_MEMORY_SIZE and not (person or is_api(request)):
            # Or the CSRF check would first spool a stranger's upload to disk.
            return redirect_to_login(request.get_full_path())
        return None

    def _is_too_often(self, request: HttpRequest, person: str | None, minute: int) -> bool:
        """Counted in each process, which stops a runaway script at no cost to the database."""
        if minute != self.minute:
            self.minute, self.counts = minute, Counter()
        token = is_api(request) and sent_token(request)  # wrong ones have their own limit
        client = hashlib.sha256(ascii(person or token or client_address(request)).encode()).digest()
        self.counts[client] += 1
        return 0 < settings.METRO_REQUESTS_PER_MINUTE < self.counts[client]
