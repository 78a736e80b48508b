"""The OpenID Connect exchange with the directory.

Import this only where it is used, so that a metro without a directory does not load Authlib.
"""

import logging
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import requests
from authlib.common.security import generate_token, is_secure_transport
from authlib.integrations.django_client import DjangoIntegration, OAuth, OAuthError
from authlib.integrations.requests_client import OAuth2Session
from authlib.oidc.discovery import get_well_known_url
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.logins.directory import Identity, matched_field

logger = logging.getLogger("metro.directory")
NAME = "directory"  # under which Authlib keeps an attempt in the session
TIMEOUT_SECONDS = 5
CLOCK_LEEWAY_SECONDS = 120
# A web process has four threads. A directory that hangs may hold no more than two of them.
_callers = threading.BoundedSemaphore(2)


class _Session(OAuth2Session):
    def request(self, *args: Any, **kwargs: Any) -> Any:
        # Given with each call, since REQUESTS_CA_BUNDLE would overrule the session's own setting.
        kwargs.update(timeout=TIMEOUT_SECONDS, verify=settings.METRO_OIDC_CA or True)
        return super().request(*args, **kwargs)


def _client() -> Any:
    """A new one each time: Authlib's would trust a withdrawn key until the process ends."""
    issuer = settings.METRO_OIDC_ISSUER
    if not is_secure_transport(issuer):
        raise ValueError("METRO_OIDC_ISSUER is not an https address")
    client = OAuth().register(
        NAME,
        issuer=issuer,
        server_metadata_url=get_well_known_url(issuer, external=True),
        client_id=settings.METRO_OIDC_CLIENT_ID,
        client_secret=settings.METRO_OIDC_CLIENT_SECRET,
        client_kwargs={
            "scope": "openid email" if matched_field() == "email" else "openid profile",
            "code_challenge_method": "S256",
            "leeway": 0,  # or an access token that lasts a minute counts as expired at once
        },
    )
    client.client_cls = _Session
    return client


def _return_address() -> str:
    return settings.METRO_URL + reverse("directory-back")


def _silent() -> Refused:
    message = _("The directory does not answer. Log in with your password, or try again later.")
    return Refused("directory_silent", message)


def _is_outage(error: Exception) -> bool:
    if isinstance(error, requests.HTTPError):  # from a proxy in front of the directory
        return error.response is not None and error.response.status_code >= 500
    is_silence = isinstance(error, requests.ConnectionError | requests.Timeout)
    return is_silence and not isinstance(error, requests.exceptions.SSLError)


@contextmanager
def _calling() -> Iterator[None]:
    """Whatever goes wrong, the person is told what to do and the log says why."""
    if not _callers.acquire(timeout=1):
        raise _silent()
    try:
        yield
    except Refused:
        raise
    except Exception as error:  # on a malformed reply Authlib raises errors of any class
        logger.warning("Directory login failed: %s: %.300r", type(error).__name__, str(error))
        if _is_outage(error):
            raise _silent() from None
        message = _(
            "The directory’s reply could not be verified. "
            "Log in with your password, and tell your administrator."
        )
        raise Refused("directory_unverified", message) from None
    finally:
        _callers.release()


def begin(request: HttpRequest, *, onward: str, now: datetime) -> str:
    """Note this attempt in the session, and return the address of the directory's login page."""
    with _calling():
        client, back = _client(), _return_address()
        # Depot computers are shared, so the directory must not reuse the last person's session.
        # With max_age it has to say when they logged in, which `finish` checks.
        made = client.create_authorization_url(back, prompt="login", max_age=CLOCK_LEEWAY_SECONDS)
        own = {"onward": onward, "begun_at": now.timestamp()}
        client.save_authorize_data(request, redirect_uri=back, **made, **own)
        return str(made["url"])


def attempt_of(request: HttpRequest) -> Mapping[str, Any]:
    """What `begin` noted, if this is the directory's reply to this browser."""
    if noted := DjangoIntegration(NAME).get_state_data(request.session, request.GET.get("state")):
        return dict(noted)
    raise Refused("login_stale", _("This login attempt is used or out of date. Start again."))


def finish(request: HttpRequest, *, begun_at: float) -> Identity:
    if error := request.GET.get("error"):
        logger.warning("Directory login failed: the directory answered %.100r", error)
        message = _("The directory did not let you in. Try again, or log in with your password.")
        raise Forbidden("directory_refused", message)
    with _calling():
        client = _client()
        token = client.authorize_access_token(request, leeway=CLOCK_LEEWAY_SECONDS)
        # Authlib checks the ID token only if there is one, and otherwise leaves the reply as it is.
        if not token.get("id_token"):
            raise ValueError("the reply holds no ID token")
        claims = token["userinfo"]
        # Authlib does not check when they logged in. Some providers send no such time, or 0.
        if (claims.get("auth_time") or begun_at) < begun_at - CLOCK_LEEWAY_SECONDS:
            message = _("The directory did not ask who you are. Log out of it, and start again.")
            raise Forbidden("directory_not_asked", message)
        if settings.METRO_OIDC_CLAIM not in claims:  # a provider need not put it in the ID token
            claims = client.userinfo(token=token)
        return Identity(subject=claims["sub"], name=_name_in(claims))


def _name_in(claims: Mapping[str, Any]) -> str:
    claim = settings.METRO_OIDC_CLAIM
    name = claims.get(claim)
    if not (name and isinstance(name, str) and name.isprintable()):
        message = _("The directory did not send your “%(claim)s”. Tell your administrator.")
        raise Forbidden("claim_missing", message % {"claim": claim})
    # Some providers send the word in place of a boolean.
    if claim == "email" and claims.get("email_verified") not in (True, "true"):
        message = _("The directory has not verified your email address. Tell your administrator.")
        raise Forbidden("email_unverified", message)
    return name


def provider_problem() -> str | None:
    """What stops directory login, and how to mend it. None if it works, or is off."""
    issuer, authority = settings.METRO_OIDC_ISSUER, settings.METRO_OIDC_CA
    if not issuer:
        return None
    if not is_secure_transport(issuer):
        return f"METRO_OIDC_ISSUER is {issuer}. Give the directory's https address."
    if not settings.METRO_OIDC_CLIENT_ID:
        return "METRO_OIDC_CLIENT_ID is empty. Give the id of the metro's client in the directory."
    if authority and not Path(authority).exists():
        return f"METRO_OIDC_CA names {authority}, which does not exist. Give a PEM file."
    try:
        return _problem_with(_client())
    except requests.exceptions.SSLError as error:
        return (
            f"No trusted connection can be made to {issuer} ({error}). "
            "Set METRO_OIDC_CA to the PEM file of the authority that issued its certificate."
        )
    except Exception as error:  # as in `_calling`
        if _is_outage(error):
            return (
                f"The directory at {issuer} does not answer. Check METRO_OIDC_ISSUER, "
                "and that this machine can reach it. Passwords still work."
            )
        return (
            f"{issuer} does not answer as an OpenID provider of that name ({error}). Set "
            "METRO_OIDC_ISSUER to the exact issuer in its /.well-known/openid-configuration."
        )


def _problem_with(client: Any) -> str | None:
    methods = client.load_server_metadata().get("code_challenge_methods_supported", ["S256"])
    if "S256" not in methods:
        return "The directory does not offer PKCE with S256. Turn that on in the directory."
    if not client.fetch_jwk_set().get("keys"):
        return "The directory publishes no keys. Have it sign ID tokens with RS256 or ES256."
    # The client is checked before the code is, so a made-up code shows whether it is known.
    try:
        client.fetch_access_token(
            _return_address(), code=generate_token(32), code_verifier=generate_token(48)
        )
    except OAuthError as refused:
        if refused.error in ("invalid_client", "unauthorized_client"):
            return (
                "The directory does not accept the metro's client. Check METRO_OIDC_CLIENT_ID and "
                "METRO_OIDC_CLIENT_SECRET, and allow it the code flow with client_secret_basic."
            )
    return None
