"""Changes to the register, each checked, and logged with who, when, before and after."""

import json
from collections.abc import Collection, Container, Iterable, Mapping
from datetime import datetime
from typing import Any, TypeVar

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.functions import Concat, Substr
from django.utils.translation import gettext as _

from inspections.database.sealing import sealed
from inspections.register.access import Access, access_of
from inspections.register.models import (
    Appointment,
    Change,
    Line,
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
    checked: Collection[str] = (),
) -> Record:
    """Apply changes that the caller has found allowed. `note` is logged, but not stored.

    `checked` names the fields that the caller answers for, since checking each takes a query.
    """

    before = {} if record._state.adding else logged_values(record, changes)
    for name, value in changes.items():
        setattr(record, name, value)
    after = {
        name: value
        for name, value in logged_values(record, changes).items()
        if (name, value) not in before.items()
    }
    check(record, checked)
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


def logged_values(record: models.Model, names: Iterable[str]) -> dict[str, Any]:
    """In the form in which the log keeps them."""
    values = {name: getattr(record, name) for name in names}
    named = {
        name: {"id": value.pk, "name": str(value)} if isinstance(value, models.Model) else value
        for name, value in values.items()
    }
    return json.loads(json.dumps(named, cls=DjangoJSONEncoder))


def value_of_logged(record: Any, name: str, logged: Any) -> Any:
    field = record._meta.get_field(name)
    if field.is_relation:
        return logged and field.related_model.objects.get(pk=logged["id"])
    return field.to_python(logged)


def check(record: models.Model, but: Collection[str] = ()) -> None:
    try:
        record.full_clean(exclude=[*but, *(f.name for f in record._meta.fields if not f.editable)])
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
        require_over_post(access, held)


def require_over_post(access: Access, held: Appointment) -> None:
    post = access.rulebook.posts.get(held.post)
    everywhere = held.has_reach or (post and Right.AUDIT in post.rights)
    access.require(Right.ADMINISTER, Unit.head() if everywhere else held.unit)


@sealed()
def save_unit(
    unit: Unit, changes: Changes, *, by: Person, now: datetime, logged_under: Unit | None = None
) -> Unit:
    """A unit that the log names can never be removed, as taking its import back would."""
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
    save_logged(unit, changes, unit=logged_under or unit, by=by, now=now)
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


@sealed()
def save_shared(record: Record, changes: Changes, *, by: Person, now: datetime) -> Record:
    """A line or a station: these belong to no one unit."""
    assert isinstance(record, Line | Station)
    access, head, changes = access_of(by, now), Unit.head(), dict(changes)
    access.require(Right.ADMINISTER, head)
    if "passport" in changes:
        if record.pk:
            raise InputError.at("passport", _("Change a passport by its own action."))
        keys = access.rulebook.contents.line_facts
        cleaned = clean_passport(access.rulebook, keys, changes["passport"])
        changes["passport"] = {key: value for key, value in cleaned.items() if value is not None}
    return save_logged(locked(record), changes, unit=head, by=by, now=now)
