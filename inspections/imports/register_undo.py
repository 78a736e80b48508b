"""Undo what an import did to the register: remove what it added, and restore what it changed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any
from uuid import uuid5

from django.apps import apps
from django.db.models import ProtectedError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inspections.approvals.entries import RegisterChangeEntry, propose_changes
from inspections.assets.passports import PassportEntry, change_passport
from inspections.assets.registration import WHERE, update_asset
from inspections.errors import Refused
from inspections.imports.models import Import
from inspections.journal.models import Entry, Pending, Signature
from inspections.journal.transaction import writing
from inspections.register.access import Access
from inspections.register.change_log import REMOVED
from inspections.register.changes import locked, logged_values, save_logged, value_of_logged
from inspections.register.models import (
    Appointment,
    Asset,
    Certificate,
    Change,
    Line,
    Person,
    Station,
    Unit,
)
from inspections.rules.schema import Right

# Rows that are only worked out from a record, or mailed to it, and so go with it. In this order.
DERIVED = ("deadline", "reminder", "message")
AT_ONCE, REMOVED_AT_ONCE = 500, 25


def in_chunks(ids: Sequence[int]) -> Iterator[Sequence[int]]:
    return (ids[start : start + AT_ONCE] for start in range(0, len(ids), AT_ONCE))


@dataclass
class Touched:
    """All that the import did to one record."""

    record: Any
    is_new: bool
    last_change: int = 0
    before: dict[str, Any] = field(default_factory=dict)
    after: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{capfirst(self.record._meta.verbose_name)} {self.record}"

    def has(self, values: dict[str, Any]) -> bool:
        return _by_id(logged_values(self.record, values)) == _by_id(values)


def _by_id(values: dict[str, Any]) -> dict[str, Any]:
    return {k: v["id"] if isinstance(v, dict) and "id" in v else v for k, v in values.items()}


class RegisterUndo:
    def __init__(self, job: Import, entries: list[Entry], access: Access) -> None:
        self.job, self.access = job, access
        self.by: dict[str, Any] = {"by": access.person, "now": access.now}
        self.awaiting = [entry for entry in entries if entry.next_role]
        signed = [entry for entry in entries if entry.is_fully_signed]
        self.passports = [PassportEntry(each) for each in signed if each.kind == PassportEntry.key]
        self.touched: dict[tuple[str, int], Touched] = {}
        for ids in in_chunks(job.effects.get("changes", [])):
            self._note_all(list(Change.objects.filter(id__in=ids).order_by("id")))
        for entry in reversed(signed):  # made when it was signed, after the import
            if (
                entry.kind == RegisterChangeEntry.key
                and (made := RegisterChangeEntry(entry).details).before
            ):
                self._note_all(
                    [
                        Change(
                            record=made.record,
                            record_id=made.record_id,
                            before=made.before,
                            after=made.after,
                        )
                    ]
                )

    def _note_all(self, changes: list[Change]) -> None:
        records = {
            (name, record.id): record
            for name in {change.record for change in changes}
            for record in apps.get_model("register", name)
            .objects.filter(id__in=[each.record_id for each in changes if each.record == name])
            .select_related()
        }
        for change in changes:
            if record := records.get((change.record, change.record_id)):  # else removed already
                self._note(change, record)

    def _note(self, change: Change, record: Any) -> None:
        key = (change.record, change.record_id)
        self.touched.setdefault(key, Touched(record, is_new=not change.before))
        own = self.touched[key]
        own.last_change = change.id or own.last_change
        if not own.is_new:  # a passport is restored by its entry
            own.before = {k: v for k, v in change.before.items() if k != "passport"} | own.before
            own.after |= {name: value for name, value in change.after.items() if name in own.before}

    def obstacles(self) -> Iterator[str]:
        changed = _("%(name)s has been changed since.")
        for own in self.touched.values():
            if not (own.is_new or own.has(own.after) or own.has(own.before)):
                yield changed % {"name": own}
            yield from self._of_rights(own)
        yield from (changed % {"name": own} for own in self._changed_again())
        for passport in self.passports:
            if not (_holds(passport, passport.details.after) or self._is_restored(passport)):
                yield changed % {"name": passport.details.name}
        for model, own_ones in self._by_model(is_new=True).items():
            for ids in in_chunks(list(own_ones)):
                for id_ in self._referred_to(model, ids):
                    yield _("%(name)s is in use: other records name it.") % {"name": own_ones[id_]}

    def _by_model(self, *, is_new: bool) -> dict[Any, dict[int, Touched]]:
        found = defaultdict[Any, dict[int, Touched]](dict)
        for own in self.touched.values():
            if own.is_new == is_new:
                found[type(own.record)][own.record.id] = own
        return found

    def _changed_again(self) -> Iterator[Touched]:
        """A later decision stands, even if it came to the same value as the import."""
        for model, own_ones in (
            *self._by_model(is_new=True).items(),
            *self._by_model(is_new=False).items(),
        ):
            for ids in in_chunks(list(own_ones)):
                for change in Change.objects.filter(
                    record=model._meta.model_name, record_id__in=ids
                ):
                    own, names = (
                        own_ones[change.record_id],
                        change.after.keys() - {"awaits_signature"},
                    )
                    if own.last_change and change.id > own.last_change:
                        is_restored = not own.is_new and own.has(own.before)
                        if names and (
                            own.is_new or (names & own.before.keys() and not is_restored)
                        ):
                            yield own

    def _of_rights(self, own: Touched) -> Iterator[str]:
        is_grant = isinstance(own.record, Appointment | Certificate)
        holder = own.record.person if is_grant else own.record
        over: list[Any] = [holder] if isinstance(holder, Asset) else []
        if isinstance(holder, Person):
            over = [holder.unit, *(held.unit for held in holder.appointments.all())]
        rights = (
            (Right.SUPERVISE, Right.REGISTER) if isinstance(holder, Asset) else (Right.SUPERVISE,)
        )
        if not all(self.access.may(right, each) for right in rights for each in over):
            yield _("%(name)s is outside your unit now.") % {"name": own}
        if not isinstance(holder, Person):
            return
        if holder == self.access.person:
            yield _("It concerns your own login or posts. Another supervisor must take it back.")
        since = self.job.uploaded_at
        if is_grant and (
            Entry.objects.filter(author=holder, recorded_at__gt=since)
            .exclude(kind=RegisterChangeEntry.key)
            .exists()
            or Signature.objects.filter(signer=holder, signed_at__gt=since).exists()
        ):
            yield _("%(name)s has recorded or signed work since.") % {"name": holder}

    def _referred_to(self, model: Any, ids: Sequence[int]) -> Iterator[int]:
        """By rows that will still name them when the import's own are undone."""
        for name, rows in _referring(model, ids):
            kind = rows.model._meta.model_name
            for row, id_ in rows.values_list("pk", name).iterator() if kind not in DERIVED else ():
                own = self.touched.get((kind, row))
                if not (own and (own.is_new or name in own.before)):
                    yield id_

    def steps(self) -> Iterator[Callable[[], object]]:
        yield from (partial(self._lapse, entry) for entry in self.awaiting)
        yield from (partial(self._restore_passport, each) for each in self.passports)
        latest_first = list(reversed(self.touched.values()))
        yield from (partial(self._restore, own) for own in latest_first if own.before)
        added = self._by_model(is_new=True)
        for model in (Certificate, Appointment, Person, Asset, Station, Line, Unit):
            own_ones = list(reversed(added[model].values()))
            size = 1 if model is Unit else REMOVED_AT_ONCE  # a unit may be another's parent
            for start in range(0, len(own_ones), size):
                yield partial(self._remove, model, own_ones[start : start + size])

    def _lapse(self, entry: Entry) -> None:
        with writing(units=[entry.journal.unit], **self.by):
            if not Pending.objects.filter(entry=entry).delete()[0]:
                raise Refused("changed", _("This import has moved on meanwhile. Look at it again."))

    def _is_restored(self, passport: PassportEntry) -> bool:
        asked = Entry.objects.filter(uuid=uuid5(self.job.uuid, str(passport.entry.uuid)))
        return _holds(passport, passport.details.before) or asked.exists()

    def _restore_passport(self, passport: PassportEntry) -> None:
        """As any other change of a passport, it awaits a second signature if it may loosen."""
        if passport.entry.asset and not self._is_restored(passport):
            change_passport(
                id=uuid5(self.job.uuid, str(passport.entry.uuid)),
                holder=passport.entry.asset,
                values=passport.details.before,
                reason=self.job.reason,
                author=self.access.person,
                now=self.access.now,
            )

    def _restore(self, own: Touched) -> None:
        is_asset = isinstance(own.record, Asset)
        own.record = Asset.objects.get(id=own.record.id) if is_asset else locked(own.record)
        if own.has(own.before):
            return
        if not own.has(own.after):
            raise Refused("changed", _("%(name)s has been changed since.") % {"name": own})
        values = {name: value_of_logged(own.record, name, was) for name, was in own.before.items()}
        if _gives_rights(own.record, values):
            holder = getattr(own.record, "person", own.record)
            propose_changes(own.record, values, self._unit_of(own.record), self.access, holder)
        elif not is_asset:
            save_logged(own.record, values, unit=self._unit_of(own.record), **self.by)
        elif own.record.parent_id is None:
            update_asset(asset=own.record, changes=values, **self.by)
        elif values := {name: value for name, value in values.items() if name not in WHERE}:
            update_asset(asset=own.record, changes=values, **self.by)  # it moves with its parent

    def _remove(self, model: Any, own_ones: list[Touched]) -> None:
        name, ids = model._meta.model_name, [own.record.id for own in own_ones]
        units = {own.record.id: self._unit_of(own.record) for own in own_ones}
        with writing(units=set(units.values()), **self.by):
            related = {rows.model._meta.model_name: rows for _name, rows in _referring(model, ids)}
            for derived in DERIVED:
                if derived in related:
                    related[derived].delete()
            Change.objects.bulk_create(
                Change(
                    record=name,
                    record_id=own.record.id,
                    record_name=str(own.record),
                    unit=units[own.record.id],
                    by=self.access.person,
                    at=self.access.now,
                    before={},
                    after={REMOVED: self.job.reason},
                )
                for own in own_ones
            )
            waiting = Pending.objects.filter(entry__kind=RegisterChangeEntry.key)
            waiting.filter(entry__details__record=name, entry__details__record_id__in=ids).delete()
            try:
                model.objects.filter(id__in=ids).delete()
            except ProtectedError:
                raise Refused(
                    "built_on", _("This import has moved on meanwhile. Look at it again.")
                ) from None

    def _unit_of(self, record: Any) -> Unit:
        if isinstance(record, Unit):
            return self.job.unit
        return getattr(getattr(record, "person", record), "unit", None) or Unit.head()


def _gives_rights(record: Any, values: dict[str, Any]) -> bool:
    """To open a login again or to lengthen a term needs a second supervisor, as it always does."""
    ends = (name for name in ("ends_on", "expires_on") if name in values)
    is_longer = any(
        (values[name] or date.max) > (getattr(record, name) or date.max) for name in ends
    )
    return is_longer or values.get("is_active") is True or "email" in values


def _holds(passport: PassportEntry, values: dict[str, Any]) -> bool:
    now = Asset.objects.get(id=passport.entry.asset_id or 0).passport
    return all(now.get(key) == value for key, value in values.items())


def _referring(model: Any, ids: Sequence[int]) -> Iterator[tuple[str, Any]]:
    """Each field that can name such a record, with the rows in which it names one of these."""
    for link in model._meta.get_fields(include_hidden=True):
        if link.auto_created and not link.concrete and not link.many_to_many:
            name = link.field.name
            yield name, link.related_model._base_manager.filter(**{f"{name}__in": ids})
