"""An optional second step of logging in: the code of an authenticator app (RFC 6238)."""

from datetime import datetime

import pyotp
from django.utils.translation import gettext as _

from inspections.logins import attempts
from inspections.logins.credentials import require_password
from inspections.register.models import Person
from inspections.rules.errors import InputError


def _step_of(key: str, code: str, now: datetime) -> int:
    """A step either way is allowed, for a phone's clock and for typing."""
    totp, typed = pyotp.TOTP(key), "".join(code.split())
    present = totp.timecode(now)
    for step in range(present - 1, present + 2):
        if pyotp.utils.strings_equal(totp.generate_otp(step), typed):
            return step
    raise _wrong_code()


def _wrong_code() -> InputError:
    return InputError.at("code", _("Wrong code, or one that was used. Wait for the next."))


def require_code(person: Person, code: str, now: datetime) -> None:
    """Passes anyone who has no authenticator. A code works once."""
    if not person.authenticator_key:
        return
    if not code:
        raise InputError.at("code", _("Give the code from your authenticator app."))
    with attempts.attempt(attempts.for_code(person.username)):
        step = _step_of(person.authenticator_key, code, now)
        unused = Person.objects.filter(id=person.id, authenticator_step__lt=step)
        if not unused.update(authenticator_step=step):
            raise _wrong_code()


def start_using(
    *, person: Person, key: str, code: str, current_password: str, now: datetime
) -> None:
    require_password(person, current_password)
    person.authenticator_key, person.authenticator_step = key, _step_of(key, code, now)
    person.save(update_fields=["authenticator_key", "authenticator_step"])


def stop_using(*, person: Person, code: str, current_password: str, now: datetime) -> None:
    require_password(person, current_password)
    require_code(person, code, now)
    person.authenticator_key = ""
    person.save(update_fields=["authenticator_key"])
