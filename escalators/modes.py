"""Whether an escalator is running up, running down or in reserve."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from uuid import UUID

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from escalators.keys import MODE, PRESTART
from escalators.stops import require_escalator
from inspections.errors import Refused
from inspections.journal.details import EntryDetails
from inspections.journal.kinds import EntryKind, Submission
from inspections.journal.models import Entry
from inspections.journal.models.entries import HOLD
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.blockers import NotReady, readiness_of
from inspections.readiness.cautions import note_cautions, note_defects
from inspections.register.changes import require_known
from inspections.register.models import Asset, Metro, Person
from inspections.rules.schema import Right, Verdict

BLOCKING = [verdict for verdict in Verdict if verdict.blocks]


class Mode(models.TextChoices):
    UP = "up", gettext_lazy("Running up")
    DOWN = "down", gettext_lazy("Running down")
    RESERVE = "reserve", gettext_lazy("In reserve")


def set_mode(
    *, id: UUID, escalator: Asset, mode: str, author: Person, now: datetime, remark: str = ""
) -> Entry:
    require_escalator(escalator)
    require_known("mode", mode, Mode.values)

    def submission(tx: JournalTransaction) -> Submission:
        if MODE not in tx.rulebook.actions:
            raise Refused("outdated", _("The rules in force lack this. Adopt the newer rules."))
        return Submission(ModeEntry, id, escalator, ModeEntry.Details(mode=mode), remark=remark)

    return submit(submission, by=author, now=now, assets=[escalator])


class ModeEntry(EntryKind):
    """A machine in reserve must be as ready as a running one, since it may start at any moment."""

    key, right = MODE, Right.REPORT
    can_be_annulled = True

    class Details(EntryDetails):
        mode: str

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        escalator = tx.asset_of(self.entry)
        [readiness] = readiness_of([escalator], metro=tx.metro, now=tx.now, afresh=True)
        if readiness.blockers:
            message = _("It may not run, or stand in reserve, while anything blocks it.")
            raise NotReady("not_ready", message, readiness.blockers, tx.metro)
        note_cautions(self.details, readiness.cautions)
        note_defects(self.details, readiness.restrictions)

    def topic(self) -> object:
        return Mode(self.details.mode).label


def modes_of(escalators: Sequence[Asset], metro: Metro, now: datetime) -> dict[int, Mode | None]:
    """A mode holds for the operating day, or until a check, a hold or a fault stops the machine."""
    began = metro.calendar.end_of_operating_day(metro.calendar.operating_day(now) - timedelta(1))
    stops_it = Q(procedure=PRESTART) | Q(kind=HOLD) | Q(verdict__in=BLOCKING)
    today = Entry.objects.filter(Q(kind=MODE) | stops_it, asset__in=escalators)
    rows = today.filter(performed_at__gte=began).believed().only("asset", "kind", "details")
    return {
        entry.asset_id or 0: Mode(ModeEntry(entry).details.mode) if entry.kind == MODE else None
        for entry in rows.order_by("id")
    }
