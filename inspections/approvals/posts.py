"""Posts and certificates. One that lets its holder free a train waits for a second signature."""

from copy import copy
from datetime import date, datetime
from typing import Any, TypeVar

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext as _

from inspections.approvals.entries import propose_changes, propose_record
from inspections.approvals.powers import (
    certificate_decides,
    is_being_set_up,
    post_decides,
    signs_too,
)
from inspections.database.sealing import sealed
from inspections.errors import Forbidden
from inspections.register.access import Access, access_of
from inspections.register.changes import (
    Changes,
    check,
    locked,
    require_known,
    require_over,
    require_over_post,
    save_logged,
)
from inspections.register.models import Appointment, Certificate, Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

Grant = TypeVar("Grant", Appointment, Certificate)
POST = ["person", "post", "unit", "starts_on", "ends_on", "line", "station", "kind"]
CERTIFICATE = ["person", "kind", "number", "issued_on", "expires_on"]


@sealed()
def save_appointment(
    held: Appointment, changes: Changes, *, by: Person, now: datetime
) -> Appointment:
    access, held = access_of(by, now), locked(held)
    holder = require_over(access, Right.ADMINISTER, held, changes, "person")
    unit = require_over(access, Right.ADMINISTER, held, changes, "unit")
    new = _with_changes(held, changes)
    require_known("post", new.post, access.rulebook.posts)
    require_known("kind", new.kind, {"", *access.rulebook.kinds})
    require_over_post(access, new)
    is_narrower = (
        bool(held.id)
        and _differences(held, new, POST) <= {"starts_on", "ends_on"}
        and (
            new.starts_on >= held.starts_on
            and (new.ends_on or date.max) <= (held.ends_on or date.max)
        )
    )
    if access.rulebook.can_sign(new.post) and not is_narrower:
        _require_another(holder, by)
    decides = not is_narrower and (post_decides(access.rulebook, new.post) or signs_too(access))
    _save(held, changes, POST, decides, unit, holder, access)
    head = Unit.head()
    if access.may(Right.ADMINISTER, head) and not access_of(by, now).may(Right.ADMINISTER, head):
        raise InputError.at("", _("You cannot shut yourself out."))
    return held


@sealed()
def save_certificate(
    certificate: Certificate, changes: Changes, *, by: Person, now: datetime
) -> Certificate:
    access, certificate = access_of(by, now), locked(certificate)
    holder = require_over(access, Right.ADMINISTER, certificate, changes, "person")
    _require_another(holder, by)
    new, kinds = _with_changes(certificate, changes), access.rulebook.contents.certificates
    require_known("kind", new.kind, kinds)
    term, months = relativedelta(new.expires_on, new.issued_on), kinds[new.kind].valid_months
    if months and (term.years * 12 + term.months, term.days) > (months, 0):
        message = _("This certificate lasts %(n)s months at most.") % {"n": months}
        raise InputError.at("expires_on", message)
    is_narrower = (
        bool(certificate.id)
        and not _differences(certificate, new, ["person", "kind"])
        and (new.issued_on >= certificate.issued_on and new.expires_on <= certificate.expires_on)
    )
    decides = not is_narrower and (
        certificate_decides(access, holder, new.kind) or signs_too(access)
    )
    _save(certificate, changes, CERTIFICATE, decides, holder.unit, holder, access)
    return certificate


def _with_changes(grant: Grant, changes: Changes) -> Grant:
    new = copy(grant)
    for name, value in changes.items():
        setattr(new, name, value)
    check(new)
    return new


def _differences(old: Grant, new: Grant, names: list[str]) -> set[str]:
    return {name for name in names if getattr(old, name) != getattr(new, name)}


def _require_another(holder: Person, by: Person) -> None:
    if holder == by:
        message = _("Nobody gives themselves the right to sign. Ask another administrator.")
        raise Forbidden("own_rights", message)


def _save(
    grant: Grant,
    changes: Changes,
    names: list[str],
    decides: bool,
    unit: Unit,
    holder: Person,
    access: Access,
) -> None:
    """A new one is saved, and cannot be signed with. One in use stays as it is meanwhile."""
    who: dict[str, Any] = {"unit": unit, "by": access.person, "now": access.now}
    waits = decides and not is_being_set_up()
    if grant.awaits_signature or (waits and not grant.id):
        save_logged(grant, {**changes, "awaits_signature": True}, **who)
        propose_record(grant, names, unit, access, holder)
    elif waits:
        changed = {name: value for name, value in changes.items() if value != getattr(grant, name)}
        propose_changes(grant, changed, unit, access, holder)
    else:
        save_logged(grant, changes, **who)
