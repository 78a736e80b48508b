"""Tokens for the API."""

import hashlib
import secrets
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from inspections.database.queries import prepared
from inspections.register.models import Person, Token

WRONG_TOKEN = "metro.wrong_token"


def _digest(secret: str) -> str:
    # A token is random and long, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(
    *, person: Person, name: str, now: datetime, is_feed: bool = False
) -> tuple[Token, str]:
    """The token, and its secret, which cannot be shown again."""
    secret = f"metro_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(
        person=person, name=name, digest=_digest(secret), created_at=now, is_feed=is_feed
    )
    return token, secret


def revoke_token(*, token: Token, now: datetime) -> None:
    Token.objects.filter(id=token.id, revoked_at=None).update(revoked_at=now)


@prepared
def _live(digest: str) -> QuerySet[Token]:
    live = Token.objects.filter(digest=digest, revoked_at=None, person__is_active=True)
    return live.select_related("person")


def live_token(request: HttpRequest, secret: str, *, is_feed: bool = False) -> Token | None:
    token = next((each for each in _live(digest=_digest(secret)) if each.is_feed == is_feed), None)
    request.META[WRONG_TOKEN] = token is None  # counted by the guards, since a GET may not write
    return token


def sent_token(request: HttpRequest) -> str | None:
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    return secret.strip() if scheme.lower() in ("bearer", "token") else None


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Person, Token] | None:
        if (secret := sent_token(request)) is None:
            return None
        if (token := live_token(request, secret)) is None:
            raise AuthenticationFailed(_("This token is unknown or has been revoked."))
        return token.person, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
