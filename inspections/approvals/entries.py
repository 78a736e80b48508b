"""A change to the register that waits for a supervisor's signature."""

from collections.abc import Iterator
from copy import copy
from typing import Any
from uuid import UUID, uuid4

from django.apps import apps
from django.db.models import Count
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.details import EntryDetails
from inspections.journal.drafts import draft_entry
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.kinds import EntryKind, Fact
from inspections.journal.models import Entry, Pending
from inspections.journal.models.entries import CORRECTION
from inspections.journal.signatures import changed_since_proposed, propose
from inspections.journal.signing_rights import SigningRights
from inspections.journal.transaction import JournalTransaction, writing
from inspections.register.access import Access, access_of, holders_of
from inspections.register.change_log import change_rows, record_text
from inspections.register.changes import (
    Changes,
    check,
    locked,
    logged_values,
    save_logged,
    value_of_logged,
)
from inspections.register.models import Change, Metro, Person, Unit
from inspections.rules.schema import Right


class RegisterChangeEntry(EntryKind):
    """Either its changes are made when it is signed, or its record becomes usable then."""

    key = "register_change"
    instead = gettext_lazy("Change the record again, or reject this while it awaits a signature.")

    class Details(EntryDetails):
        record: str  # the model's name
        record_id: int
        name: str
        # As the log of changes keeps them. With nothing `before`, the record is already as `after`.
        before: dict[str, Any]
        after: dict[str, Any]
        how: str = ""  # of a login: "password", "code", "link" or "directory"
        # An administrator who may know the password, and the person whose it is.
        given_by: str = ""
        holder: str = ""

    details: Details

    def apply(self, tx: JournalTransaction) -> None:
        details = self.details
        model = apps.get_model("register", details.record)
        record: Any = (
            tx.metro if model is Metro else locked(model.objects.get(pk=details.record_id))
        )
        expected = details.before or details.after
        if logged_values(record, expected) != expected:
            raise changed_since_proposed()
        changes: dict[str, Any] = {"awaits_signature": False}
        if details.before:
            changes = {
                name: value_of_logged(record, name, value) for name, value in details.after.items()
            }
        if details.how == "link":
            record.email_set_by = None
        unit = getattr(record, "unit", None) or getattr(record, "person", self.entry.journal).unit
        save_logged(record, changes, unit=unit, by=self.entry.author, now=tx.now)
        if model is Metro:
            refresh_deadlines(tx.assets.values(), metro=tx.metro, now=tx.now)

    @property
    def _change(self) -> Change:
        details = self.details
        return Change(
            record=details.record,
            record_name=details.name,
            before=details.before,
            after=details.after,
        )

    def title(self) -> str:
        return _("Confirm a login") if self.details.how else _("Change in the register")

    def subject(self) -> str:
        return capfirst(record_text(self._change))

    def describe(self) -> Iterator[Fact]:
        for label, before, after in change_rows(self._change, self.entry.rulebook):
            if before != after:
                yield (
                    capfirst(str(label)),
                    f"{before} → {after}" if self.details.before else after,
                )

    def warnings(self) -> Iterator[str]:
        texts = {
            "password": _("%(admin)s has set the password of %(name)s, and so knows it."),
            "code": _("A new password was chosen for %(name)s, with a code from %(admin)s."),
            "link": _("A new password was chosen for %(name)s, at an address that %(admin)s gave."),
            "directory": _(
                "Someone came through the directory as %(name)s, under a name that %(admin)s gave."
            ),
        }
        if self.details.given_by:
            yield texts[self.details.how or "password"] % {
                "admin": self.details.given_by,
                "name": self.details.holder,
            }
            yield (
                _("Ask them in person. Sign only if it was they, and nobody else knows their PIN.")
                if self.details.how == "directory"
                else _(
                    "Ask them in person. "
                    "Sign only once they have a password that nobody else knows."
                )
            )


def propose_changes(
    record: Any, changes: Changes, unit: Unit, access: Access, holder: Person | None = None
) -> None:
    """The record stays as it is until they are signed."""
    changed = copy(record)
    for name, value in changes.items():
        setattr(changed, name, value)
    check(changed)
    # A post is shown whole, since a changed date means nothing without it.
    shown = [*changes, *(name for name in ("post", "kind") if getattr(record, name, ""))]
    before, after = (logged_values(each, shown) for each in (record, changed))
    _write(
        record,
        RegisterChangeEntry.Details(**_naming(record), before=before, after=after),
        unit,
        access,
        [holder],
    )


def propose_record(
    record: Any, shown: list[str], unit: Unit, access: Access, holder: Person | None = None
) -> None:
    """The record is saved, but is of no use for signing until it is signed."""
    details = RegisterChangeEntry.Details(
        **_naming(record), before={}, after=logged_values(record, shown)
    )
    set_last = Change.objects.filter(
        record="person", record_id=holder.id if holder else 0, after__has_key="password"
    ).last()
    if holder and set_last and set_last.by != holder:
        details.given_by, details.holder = set_last.by.name, holder.name
    _write(record, details, unit, access, [holder])


def propose_login(person: Person, how: str, administrator: Person, access: Access) -> None:
    """The person cannot sign until a supervisor confirms that the login is in their own hands."""
    person.awaits_signature = True
    person.save(update_fields=["awaits_signature"])
    details = RegisterChangeEntry.Details(
        **_naming(person), before={}, after=logged_values(person, ["username"])
    )
    details.how, details.given_by, details.holder = how, administrator.name, person.name
    _write(person, details, person.unit, access, [person, administrator])


def _naming(record: Any) -> dict[str, Any]:
    return {"record": record._meta.model_name, "record_id": record.pk, "name": str(record)}


def _write(
    record: Any,
    details: RegisterChangeEntry.Details,
    unit: Unit,
    access: Access,
    barred: list[Person | None],
) -> None:
    details.barred = [person.id for person in barred if person]
    if not isinstance(record, Metro):  # whose calendar moves every deadline
        details.locks = []
    unit = next(units_with_a_signer(unit, access, details.barred), unit)
    with writing(by=access.person, now=access.now, units=[unit]) as tx:
        waiting = Pending.objects.filter(entry__kind=RegisterChangeEntry.key)
        same = {"entry__details__record": details.record, "entry__details__record_id": record.pk}
        waiting.filter(**same).delete()  # only the latest can be signed
        entry = draft_entry(
            tx,
            RegisterChangeEntry,
            uuid=uuid4(),
            about=unit,
            post=next(iter(tx.access.appointments), None)
            or access.person.appointments.filter(post__in=list(tx.rulebook.posts)).latest("id"),
            book=tx.rulebook.actions[CORRECTION].book,
            signers=tx.second_signers,
            details=details,
        )
        entry.sheet = _sheet_to_join(entry) or entry.sheet
        propose(tx, RegisterChangeEntry(entry))
    record.refresh_from_db()
    record.awaiting = entry if entry.signers else None


def units_with_a_signer(unit: Unit, access: Access, barred: list[int]) -> Iterator[Unit]:
    """This unit, if one of its supervisors can sign. Or else the unit of any other who can."""
    roles = access.rulebook.actions[CORRECTION].signers[:1]
    holders = holders_of(Right.SUPERVISE, access.metro, access.now)
    for held in sorted(holders, key=lambda each: (not each.unit.contains(unit), each.unit.path)):
        if held.person_id not in (access.person.id, *barred):
            rights = SigningRights(access_of(held.person, access.now, access.metro))
            over = unit if held.unit.contains(unit) else held.unit
            if all(rights.may_fill(role, over) for role in roles):
                yield over


def _sheet_to_join(entry: Entry) -> UUID | None:
    """One signature covers all that awaits it for one person, and a whole import."""
    waiting = Entry.objects.filter(kind=entry.kind, journal=entry.journal, pending__isnull=False)
    barred = entry.typed_details.barred
    same = waiting.filter(author=entry.author, recorded_at=entry.recorded_at).last()
    if same is None and barred:
        same = waiting.filter(details__barred__0=barred[0]).last()
    is_full = same and waiting.filter(sheet=same.sheet).aggregate(n=Count("id"))["n"] >= MAX_BATCH
    return same.sheet if same and not is_full else None
