"""Record a repair. The defect closes when a second person countersigns."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _
from pydantic import Field

from inspections.defects.models import Defect
from inspections.defects.remeasurement import places_to_remeasure, remeasurement_problem, taken_with
from inspections.defects.seen_again import seen_since
from inspections.errors import Refused
from inspections.job_cards.done import checked_hours
from inspections.journal.dates import PhoneClock, note_clock, note_date, refuse_future
from inspections.journal.details import Amount, EntryDetails, StoredJSON
from inspections.journal.drafts import crew_of
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.locations import Locator
from inspections.journal.models import Entry
from inspections.journal.models.entries import REPAIR
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.follow_ups import fresh_from, owe_after_work
from inspections.register.changes import require_known
from inspections.register.dates import time_text
from inspections.register.models import Person
from inspections.repairs.closing import close_defects, open_defect_of, reopen_defects
from inspections.rules.errors import InputError
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.wording import number_text

INSTANT = timedelta(microseconds=1)
Extent = tuple[int, int, str]


class UsedPart(StoredJSON):
    name: str
    quantity: Amount
    code: str = ""  # in the accounting system
    measure: str = ""

    def __str__(self) -> str:
        name = f"{self.name} ({self.code})" if self.code else self.name
        return f"{name}: {number_text(self.quantity)} {self.measure}".strip()


def _used(index: int, given: Mapping[str, Any]) -> UsedPart:
    if given["quantity"] <= 0:
        raise InputError.at(f"parts.{index}.quantity", _("This value must be above zero."))
    return UsedPart(**given)


def record_repair(
    *,
    id: UUID,
    defect: Defect,
    description: str,
    author: Person,
    now: datetime,
    remeasurement: Entry | None = None,
    crew: Sequence[Person] = (),
    system: str = "",
    cause: str = "",
    action: str = "",
    labour_hours: Decimal | None = None,
    parts: Sequence[Mapping[str, Any]] = (),
    performed_at: datetime | None = None,
    clock: PhoneClock | None = None,
) -> Entry:
    """Each of `parts` has a `name` and a `quantity`, and may have a `code` and a `measure`."""
    told: dict[str, Any] = {
        "crew": crew_of(crew),
        "system": system,
        "cause": cause,
        "action": action,
        "labour_hours": labour_hours and checked_hours(labour_hours),
        "parts_used": [_used(index, each) for index, each in enumerate(parts)],
    }
    told = {key: value for key, value in told.items() if value}
    details = RepairEntry.Details(**told) if told else None
    given = Submission(
        RepairEntry,
        id,
        defect.asset,
        details,
        remark=description,
        defect=defect,
        refers_to=remeasurement,
        clock=clock,
    )
    if performed_at:  # only then, since a retry of an older request is known by what it gave
        given.content["performed_at"] = performed_at
    return submit(given, by=author, now=now)


def remeasurement_url(defect: Defect, rulebook: Rulebook, locator: Locator | None) -> str:
    """The form for the reading that its repair needs."""
    # A fault found at maintenance needs only the inspection within it again.
    base = rulebook.procedures.get(defect.family)
    in_base = base and base.check(defect.check_key, defect.side)
    address = [
        defect.asset_id,
        defect.family if in_base else defect.entry.procedure or defect.family,
    ]
    places = [defect.place] if defect.place else []
    if defect.span and locator:
        places = [locator.text(span) for span in places_to_remeasure(defect, rulebook)]
    query = {"place": places[:MAX_BATCH], "check": defect.check_key}
    query |= {"only": str(defect.asset_id), "run": defect.variant}
    return reverse("record", args=address, query=query)


class RepairEntry(EntryKind):
    """Closes its defect when it is countersigned. It refers to its re-measurement, if any."""

    key, right = REPAIR, Right.RECORD
    can_be_annulled = True

    class Details(EntryDetails):
        # Of a defect that has a place: its start, end and severity when it was repaired.
        mends: Extent | None = None
        # The work that would explain its re-measurement, such as turning, if none is on record.
        unexplained: str = ""
        # Keys of the rulebook's systems, repair_causes and repair_actions.
        system: str = ""
        cause: str = ""
        action: str = ""
        labour_hours: Amount | None = None
        parts_used: list[UsedPart] = Field(default_factory=list)

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        defect, lists = open_defect_of(self.entry), tx.rulebook.contents
        self._date(tx, defect, given.clock)
        require_known("system", self.details.system, {"", *lists.systems})
        require_known("cause", self.details.cause, {"", *lists.repair_causes})
        require_known("action", self.details.action, {"", *lists.repair_actions})
        if problem := remeasurement_problem(defect, self._remeasurement()):
            raise InputError.at("remeasurement", problem)
        if defect.span:
            self.details.mends = _extent(defect)
        if self.entry.refers_to and (work := _missing_work(tx, defect, self.entry.refers_to)):
            self.details.unexplained = work

    def _date(self, tx: JournalTransaction, defect: Defect, clock: PhoneClock | None) -> None:
        entry = self.entry
        refuse_future("performed_at", entry)
        note_clock(entry, clock)
        list(note_date(tx, entry))
        if not entry.is_sound:
            message = _("The phone’s clock was reset meanwhile. Type the time of the repair.")
            raise InputError.at("performed_at", message)
        if entry.counts_at < defect.found_at:
            message = _("The defect was last found at %(time)s, which is after this repair.")
            raise InputError.at("performed_at", message % {"time": time_text(defect.found_at)})

    def record(self, tx: JournalTransaction) -> None:
        since, reading, defect = self.entry.counts_at, self.entry.refers_to, self.entry.defect
        # A fresh re-measurement shows the asset as the repair left it, so it can be the check owed.
        if reading and defect and defect.needs_reading and reading.counts_at >= fresh_from(tx):
            since = min(since, reading.counts_at - INSTANT)
        owe_after_work(tx, self.entry, since)

    def apply(self, tx: JournalTransaction) -> None:
        # Looked at again, since the defect may have been seen once more while the repair waited.
        defect, reading = open_defect_of(self.entry), self._remeasurement()
        # A late entry may have made it longer or graver than what was repaired.
        has_grown = not defect.needs_reading and self.details.mends != _extent(defect)
        is_seen = seen_since(defect, self.entry.counts_at)
        if defect.found_at > self.entry.counts_at or has_grown or is_seen:
            message = _("The defect was found again after this repair. Reject it, and repair anew.")
            raise Refused("found_again", message)
        if problem := remeasurement_problem(defect, reading):
            raise Refused("remeasurement", problem)
        if reading and not all(each.stands for each in taken_with(reading, defect)):
            raise Refused("remeasurement", _("The re-measurement must be signed first."))
        close_defects([defect], self.entry)

    def undo(self, tx: JournalTransaction) -> None:
        reopen_defects(tx, self.entry)

    def describe(self) -> Iterator[Fact]:
        details, lists = self.details, self.entry.rulebook.contents
        return filled(
            (_("System"), details.system and lists.systems[details.system].label),
            (_("Cause"), lists.repair_causes.get(details.cause)),
            (_("Action taken"), lists.repair_actions.get(details.action)),
            (_("Labour, hours"), details.labour_hours),
            (_("Parts used"), "\n".join(map(str, details.parts_used))),
        )

    def warnings(self) -> Iterator[str]:
        if key := self.details.unexplained:
            message = _(
                "The reading now passes, yet no “%(work)s” and no change of the part is on record. "
                "Before you sign, make sure that it is the same part, and which reading is right."
            )
            yield message % {"work": self.entry.rulebook.procedures[key].label}

    def _remeasurement(self) -> Entry | None:
        return Entry.objects.with_state().filter(id=self.entry.refers_to_id or 0).first()


def _extent(defect: Defect) -> Extent | None:
    return (*defect.span, defect.severity) if defect.span else None


def _missing_work(tx: JournalTransaction, defect: Defect, reading: Entry) -> str:
    """Wear does not go back by itself, in a family of procedures that has one to restore it."""
    procedures = tx.rulebook.procedures
    restoring = [key for key in tx.rulebook.family(defect.family) if procedures[key].spec.restores]
    if not (defect.measured and restoring):
        return ""
    between = Entry.objects.measurements().filter(
        asset=defect.asset_id,
        procedure__in=restoring,
        performed_at__range=(defect.found_at, reading.performed_at),
    )
    return "" if between.exists() else restoring[0]
