"""How passwords, PINs and one-time codes are hashed, and how an older hash is replaced."""

from django.contrib.auth import HASH_SESSION_KEY
from django.contrib.auth.hashers import Argon2PasswordHasher
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session


class Argon2idHasher(Argon2PasswordHasher):
    """At the minimum of OWASP's Password Storage Cheat Sheet, since each signature waits for it."""

    time_cost, memory_cost, parallelism = 2, 19 * 1024, 1


def keep_logged_in(*, old: str, new: str) -> None:
    """A session holds a digest of the password's hash, and would end when that is replaced."""
    store = SessionStore()
    for session in Session.objects.iterator():
        data = store.decode(session.session_data)
        if data.get(HASH_SESSION_KEY) == old:
            renewed = store.encode(data | {HASH_SESSION_KEY: new})
            Session.objects.filter(pk=session.pk).update(session_data=renewed)
