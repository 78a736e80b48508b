"""Changes to the register, each checked, and logged with who, when, before and after."""

from collections.abc import Container, Mapping
from copy import copy
from datetime import date, datetime
from typing import Any, TypeVar

from dateutil.relativedelta import relativedelta
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction
from django.db.models.functions import Concat, Substr
from django.forms import model_to_dict
from django.utils.translation import gettext as _

from inspections.errors import Forbidden
from inspections.register.access import Access, access_of
from inspections.register.models import (
    Appointment,
    Certificate,
    Change,
    Instrument,
    Line,
    Metro,
    Person,
    Station,
    Unit,
)
from inspections.register.passports import clean_passport
from inspections.rules.errors import InputError, Problem
from inspections.rules.schema import Right

Record = TypeVar("Record", bound=models.Model)
Changes = Mapping[str, Any]
MAX_UNIT_DEPTH = 10


def save_logged(
    record: Record,
    changes: Changes,
    *,
    unit: Unit,
    by: Person,
    now: datetime,
    note: Changes | None = None,
) -> Record:
    """Apply changes that the caller has found allowed. `note` is logged, but not stored."""

    def snapshot() -> dict[str, Any]:
        values = {name: getattr(record, name) for name in changes}
        return {
            name: {"id": value.pk, "name": str(value)} if isinstance(value, models.Model) else value
            for name, value in values.items()
        }

    before = {} if record._state.adding else snapshot()
    for name, value in changes.items():
        setattr(record, name, value)
    after = {
        name: value for name, value in snapshot().items() if (name, value) not in before.items()
    }
    check(record)
    record.save()
    if after or note:
        Change.objects.create(
            record=record._meta.model_name or "",
            record_id=record.pk,
            record_name=str(record),
            unit=unit,
            by=by,
            at=now,
            before={name: value for name, value in before.items() if name in after},
            after=after | dict(note or {}),
        )
    return record


def check(record: models.Model) -> None:
    try:
        record.full_clean(exclude=[f.name for f in record._meta.fields if not f.editable])
    except ValidationError as invalid:
        raise InputError(
            *(
                Problem("" if name == NON_FIELD_ERRORS else name, message)
                for name, messages in invalid.message_dict.items()
                for message in messages
            )
        ) from None


def require_known(field: str, key: str, known: Container[str]) -> None:
    if key not in known:
        raise InputError.at(field, _("Unknown name “%(key)s”.") % {"key": key})


def locked(record: Record) -> Record:
    """The row as it is now, locked, so that a save cannot undo another's change."""
    if record._state.adding:
        return record
    return type(record)._default_manager.select_for_update(no_key=True).get(pk=record.pk)


def require_over(access: Access, right: Right, record: Any, changes: Changes, name: str) -> Any:
    """The right is needed over where the record is, and over where it is going."""
    targets = [getattr(record, name, None), changes.get(name)]
    if not any(targets):
        raise InputError.at(name, _("This field is required."))
    for target in filter(None, targets):
        if isinstance(target, Person):
            require_over_person(access, target)
        else:
            access.require(right, target)
    return targets[1] or targets[0]


def require_over_person(access: Access, person: Person) -> None:
    # Every post counts, or a depot's administrator could take over the login of the metro's head.
    access.require(Right.ADMINISTER, person.unit)
    for held in person.appointments.select_related("unit"):
        _require_over_post(access, held)


def _require_over_post(access: Access, held: Appointment) -> None:
    post = access.rulebook.posts.get(held.post)
    everywhere = held.has_reach or (post and Right.AUDIT in post.rights)
    access.require(Right.ADMINISTER, Unit.head() if everywhere else held.unit)


@transaction.atomic
def save_unit(unit: Unit, changes: Changes, *, by: Person, now: datetime) -> Unit:
    # Paths are rewritten below, so one change to the tree at a time.
    units = {row.id: row for row in Unit.objects.select_for_update(no_key=True).order_by("id")}
    access, unit = access_of(by, now), units.get(unit.id, unit)
    parent = changes.get("parent", unit.parent)
    parent = units[parent.id] if parent else None
    if unit.id:
        access.require(Right.ADMINISTER, unit)
    if parent != unit.parent or not unit.id:
        if parent is None:
            raise InputError.at("parent", _("This field is required."))
        access.require(Right.ADMINISTER, parent)
        if unit.id and unit.contains(parent):
            raise InputError.at("parent", _("A unit cannot be part of itself."))
        if parent.path.count("/") > MAX_UNIT_DEPTH:
            raise InputError.at("parent", _("The tree of units is too deep."))
    old_path = unit.path
    save_logged(unit, changes, unit=unit, by=by, now=now)
    unit.path = f"{parent.path if parent else '/'}{unit.id}/"
    branch = Unit.objects.filter(**{"path__startswith": old_path} if old_path else {"id": unit.id})
    branch.update(path=Concat(models.Value(unit.path), Substr("path", len(old_path) + 1)))
    return unit


def set_password(person: Person, password: str) -> None:
    try:
        validate_password(password, person)
    except ValidationError as weak:
        raise InputError(*(Problem("password", message) for message in weak.messages)) from None
    person.set_password(password)
    person.pin = ""


@transaction.atomic
def save_appointment(
    held: Appointment, changes: Changes, *, by: Person, now: datetime
) -> Appointment:
    access, held = access_of(by, now), locked(held)
    before = copy(held)
    holder = require_over(access, Right.ADMINISTER, held, changes, "person")
    unit = require_over(access, Right.ADMINISTER, held, changes, "unit")
    save_logged(held, changes, unit=unit, by=by, now=now)
    require_known("post", held.post, access.rulebook.posts)
    require_known("kind", held.kind, {"", *access.rulebook.kinds})
    _require_over_post(access, held)
    if access.rulebook.can_sign(held.post) and not _only_ends_sooner(before, held):
        _require_another(holder, by)
    head = Unit.head()
    if access.may(Right.ADMINISTER, head) and not access_of(by, now).may(Right.ADMINISTER, head):
        raise InputError.at("", _("You cannot shut yourself out."))
    return held


def _only_ends_sooner(before: Appointment, held: Appointment) -> bool:
    same = model_to_dict(before, exclude=["ends_on"]) == model_to_dict(held, exclude=["ends_on"])
    return same and (held.ends_on or date.max) <= (before.ends_on or date.max)


def _require_another(holder: Person, by: Person) -> None:
    if holder == by:
        message = _("Nobody gives themselves the right to sign. Ask another administrator.")
        raise Forbidden("own_rights", message)


@transaction.atomic
def save_certificate(
    certificate: Certificate, changes: Changes, *, by: Person, now: datetime
) -> Certificate:
    access, certificate = access_of(by, now), locked(certificate)
    holder = require_over(access, Right.ADMINISTER, certificate, changes, "person")
    _require_another(holder, by)
    save_logged(certificate, changes, unit=holder.unit, by=by, now=now)
    kinds = access.rulebook.contents.certificates
    require_known("kind", certificate.kind, kinds)
    term = relativedelta(certificate.expires_on, certificate.issued_on)
    months = kinds[certificate.kind].valid_months
    if months and (term.years * 12 + term.months, term.days) > (months, 0):
        message = _("This certificate lasts %(n)s months at most.") % {"n": months}
        raise InputError.at("expires_on", message)
    return certificate


@transaction.atomic
def save_instrument(
    instrument: Instrument, changes: Changes, *, by: Person, now: datetime
) -> Instrument:
    access, instrument = access_of(by, now), locked(instrument)
    unit = require_over(access, Right.REGISTER, instrument, changes, "unit")
    save_logged(instrument, changes, unit=unit, by=by, now=now)
    require_known("kind", instrument.kind, access.rulebook.contents.instruments)
    return instrument


@transaction.atomic
def save_shared(record: Record, changes: Changes, *, by: Person, now: datetime) -> Record:
    """The metro's settings, a line or a station: these belong to no one unit."""
    assert isinstance(record, Metro | Line | Station)
    access, head, changes = access_of(by, now), Unit.head(), dict(changes)
    access.require(Right.ADMINISTER, head)
    if "passport" in changes:
        if record.pk:
            raise InputError.at("passport", _("Change a passport by its own action."))
        keys = access.rulebook.contents.line_facts
        cleaned = clean_passport(access.rulebook, keys, changes["passport"])
        changes["passport"] = {key: value for key, value in cleaned.items() if value is not None}
    return save_logged(locked(record), changes, unit=head, by=by, now=now)
