"""What the metro talks to: the broker, the mail server, the directory, and its own address."""

import json
import urllib.error
import urllib.request
from http.client import HTTPException
from urllib.parse import urlsplit

from django.conf import settings
from django.core import mail
from redis import Redis, RedisError

from metro.doctor.findings import Findings, explained, fine, problem, warning

LOOPBACK = ("127.0.0.1", "localhost", "::1")
TIMEOUT = 5


def check_broker() -> Findings:
    if not (url := settings.CELERY_BROKER_URL).startswith(("redis:", "rediss:")):
        yield fine(f"messages go by {url.partition(':')[0]}")
        return
    where = urlsplit(url).netloc.rpartition("@")[2]
    key = f"{settings.CELERY_BROKER_TRANSPORT_OPTIONS['global_keyprefix']}doctor"
    try:
        with Redis.from_url(url, socket_timeout=TIMEOUT, socket_connect_timeout=TIMEOUT) as redis:
            redis.set(key, "", ex=1)  # a full or read-only one still answers a ping
    except (RedisError, ValueError) as error:
        remedy = "Start Redis, or correct REDIS_URL. Nothing is lost: what is owed will follow."
        yield problem(f"Redis at {where} takes no messages: {error}", remedy)
    yield fine(f"Redis at {where} takes messages")


def check_mail() -> Findings:
    if not settings.EMAIL_BACKEND.endswith("smtp.EmailBackend"):
        yield warning("no mail leaves this machine", "Set EMAIL_URL to your mail server.")
        return
    where = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    try:
        with mail.get_connection():
            yield fine(f"{where} answers; `metro sendtestemail ADDRESS` sends a trial")
    except OSError as error:
        remedy = (
            "Check the host, port, scheme and password in EMAIL_URL. "
            "For a certificate from your own authority, set SSL_CERT_FILE."
        )
        yield problem(f"{where} cannot be used: {error}", remedy)
    if settings.DEFAULT_FROM_EMAIL.endswith("@localhost"):
        yield warning("mail is sent from localhost, which servers refuse", "Set METRO_MAIL_FROM.")
    if settings.EMAIL_HOST_PASSWORD and not (settings.EMAIL_USE_TLS or settings.EMAIL_USE_SSL):
        yield warning("the password is sent in the clear", "Begin EMAIL_URL with smtp+tls://.")


def check_directory() -> Findings:
    if not (issuer := settings.METRO_OIDC_ISSUER):
        yield fine("none is set")
        return
    from inspections.logins.provider import provider_problem

    if found := provider_problem():
        yield explained(found)
    yield fine(f"{issuer} answers, and knows the metro")


def check_address() -> Findings:
    url = urlsplit(address := settings.METRO_URL)
    if url.scheme not in ("http", "https") or not url.hostname or url.path:
        yield problem(f"{address} is no address of a site", "Set METRO_URL to https://HOST.")
        return
    if url.hostname in LOOPBACK:
        remedy = "Set METRO_URL to the address that phones use, before any act is issued."
        yield warning(f"mail and acts lead to {address}, which only this machine opens", remedy)
    elif url.scheme == "http":
        remedy = "Put nginx with a certificate in front, and begin METRO_URL with https."
        yield warning("without HTTPS, passwords are exposed and phones cannot work offline", remedy)
    try:
        _ask_for_health(address)
    except (OSError, HTTPException, ValueError, KeyError, TypeError) as error:
        remedy = (
            "Start the web server and nginx, and check the name and certificate. "
            "For a certificate from your own authority, set SSL_CERT_FILE."
        )
        cause = error.reason if type(error) is urllib.error.URLError else error
        yield problem(f"the metro does not answer at {address}: {cause}", remedy)
    yield fine(f"the metro answers at {address}")


def _ask_for_health(address: str) -> str:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        reply = direct.open(f"{address}/healthz", timeout=2 * TIMEOUT)
    except urllib.error.HTTPError as error:
        if error.code != 503:  # with which the metro itself says that its database is down
            raise
        reply = error
    with reply:
        return str(json.load(reply)["status"])
