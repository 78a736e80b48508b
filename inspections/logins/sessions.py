"""The idle logout."""

from contextlib import suppress

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.base import UpdateError
from django.http import HttpRequest

from inspections.database.limits import without_waiting

USED_AT = "used_at"
NOTED_EVERY = 60  # seconds


def person_of(request: HttpRequest, now: int) -> str | None:
    """The id in the request's session, unless that has been idle for too long."""
    if not (request.session.session_key or "new").isalnum():  # PostgreSQL fails on a NUL
        request.session = type(request.session)()
    session = request.session
    if SESSION_KEY not in session:
        return None
    idle = now - session.get(USED_AT, now)
    if idle > settings.METRO_IDLE_MINUTES * 60:
        session.flush()
    # A board that refreshes itself is not its user.
    elif USED_AT not in session or (idle >= NOTED_EVERY and "HX-Request" not in request.headers):
        session[USED_AT] = now
        # Saved here, since a failure in Django's own saving would replace the page's reply.
        with suppress(UpdateError), without_waiting():
            session.save()
        session.modified = False
    return session.get(SESSION_KEY)


def keep_awake(request: HttpRequest, now: int) -> None:
    """Count this refresh as use."""
    if now - request.session.get(USED_AT, now) >= NOTED_EVERY:
        request.session[USED_AT] = now
