"""Which person of the register an account in the directory belongs to."""

import hashlib
from dataclasses import dataclass

from django.conf import settings
from django.utils.translation import gettext as _

from inspections.errors import Forbidden
from inspections.logins import attempts
from inspections.logins.credentials import require_secret
from inspections.logins.models import DirectoryAccount
from inspections.register.models import Person
from inspections.rules.names import match_key


@dataclass(frozen=True)
class Identity:
    """What the directory has vouched for."""

    subject: str
    name: str  # the value of METRO_OIDC_CLAIM


def matched_field() -> str:
    return "email" if settings.METRO_OIDC_CLAIM == "email" else "username"


def person_named(name: str) -> Person:
    """Only case may differ.

    A typed login is matched more loosely, but in a directory ivanov1 and ivanov01 are two people.
    """
    field = matched_field()
    near = {"email__iexact": name} if field == "email" else {"match_key": match_key(name)}
    # Both cases are compared, since a few distinct letters share their lower or upper form.
    found = [
        person
        for person in Person.objects.filter(is_active=True, **near)
        if ((own := getattr(person, field)).lower(), own.upper()) == (name.lower(), name.upper())
    ]
    if len(found) == 1:
        return found[0]
    if found:
        message = _(
            "The directory knows you as “%(name)s”, which fits more than one person here. "
            "Tell your administrator."
        )
    else:
        message = _(
            "The directory knows you as “%(name)s”, but no such person may log in here. "
            "Ask your administrator."
        )
    raise Forbidden("not_in_register", message % {"name": name[:254]})


def _link_values(person: Person) -> dict[str, str]:
    digest = hashlib.sha256(person.password.encode()).hexdigest()
    return {"issuer": settings.METRO_OIDC_ISSUER, "password_digest": digest}


def linked_subject(person: Person) -> str | None:
    links = DirectoryAccount.objects.filter(person=person, **_link_values(person))
    return links.values_list("subject", flat=True).first()


def link_account(person: Person, subject: str) -> None:
    values = {"subject": subject, **_link_values(person)}
    DirectoryAccount.objects.update_or_create(person=person, defaults=values)


def link_by_secret(*, person: Person, subject: str, password: str) -> None:
    """A name alone proves too little: an administrator can give anyone's login to anyone."""
    require_secret(person, password, attempts.for_linking(person.id), field="password")
    link_account(person, subject)
