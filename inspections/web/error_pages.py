"""Errors outside a view's own handling: a page for people, the one JSON format for the API."""

import logging
import sys

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from inspections.database.outages import OutageKind, outage_of
from inspections.errors import Refused, Unavailable
from inspections.keys import MissingKey

logger = logging.getLogger(__name__)
MONITORING = ("/healthz", "/metrics")  # these must answer when the database does not


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def error_response(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if is_api(request):
        error = {"code": code, "message": message, "fields": [], "blockers": []}
        return JsonResponse({"error": error}, status=status)
    # Without the request, so that showing an error needs no database.
    page = render_to_string("error.html", {"message": message, "status": status})
    return HttpResponse(page, status=status)


def refusal_response(request: HttpRequest, refused: Refused) -> HttpResponse:
    response = error_response(request, refused.status, refused.code, refused.message)
    for name, value in refused.headers.items():
        response[name] = value
    return response


def too_large(request: HttpRequest, most: int) -> HttpResponse:
    message = _("The request is larger than %(n)s bytes.") % {"n": most}
    return error_response(request, 413, "too_large", message)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        return too_large(request, settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
    return error_response(request, 400, "bad_request", _("This request could not be read."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = _("There is nothing here, or it belongs to another unit.")
    return error_response(request, 404, "not_found", message)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _("This form is out of date. Go back, reload the page and send it again.")
    return error_response(request, 403, "forbidden", message)


def passing_refusal(error: Exception) -> Unavailable | None:
    """For a held lock or a full disk. Those are expected, so the log gets no traceback."""
    if (outage := outage_of(error)) is None or outage == OutageKind.UNAVAILABLE:
        return None
    logger.error("%s: %s", type(error).__name__, " ".join(str(error).split()))
    return _refusal_for(outage)


def _refusal_for(outage: OutageKind) -> Unavailable:
    message, seconds = {
        OutageKind.BUSY: (
            _("Another job is holding these records. Wait a little, and send the same again."),
            5,
        ),
        OutageKind.STORAGE: (
            _(
                "The server cannot store this: its disk is full or cannot be written to. "
                "Tell the administrator, and then send the same again."
            ),
            60,
        ),
        OutageKind.UNAVAILABLE: (
            _("The database does not answer. Wait a little, and send the same again."),
            5,
        ),
    }[outage]
    return Unavailable(outage, message, seconds)


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), MissingKey):
        message = _("The server’s secret key is missing. Its administrator can run “metro doctor”.")
        return error_response(request, 503, "not_set_up", message)
    if outage := outage_of(sys.exception()):
        return refusal_response(request, _refusal_for(outage))
    message = _("Something went wrong on the server. It is safe to send the same again.")
    return error_response(request, 500, "server_error", message)
