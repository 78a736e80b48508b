"""A walker confirms that a known defect is still there."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.defects.findings import SEEN_AGAIN, add_finding
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.journal.dates import PhoneClock, note_clock, note_date
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Person
from inspections.rules.schema import Right

# So that it needs the same proof of repair as the defect that it repeats.
KEPT_BY_A_REPEAT = ("family", "check_key", "side", "variant", "measured", "needs_inspection")


def confirm_defect(
    *,
    id: UUID,
    defect: Defect,
    author: Person,
    now: datetime,
    remark: str = "",
    performed_at: datetime | None = None,
    clock: PhoneClock | None = None,
) -> Entry:
    given = Submission(
        SeenAgainEntry,
        id,
        defect.asset,
        clock=clock,
        defect=defect,
        remark=remark,
        performed_at=performed_at,
    )
    return submit(given, by=author, now=now)


def seen_since(defect: Defect, moment: datetime) -> bool:
    seen = Entry.objects.believed().filter(kind=SeenAgainEntry.key, defect=defect)
    return any(entry.counts_at > moment for entry in seen)


class SeenAgainEntry(EntryKind):
    """It leaves an open defect as it is, but no repair dated before it can close that.

    A phone's copy may be old. If the defect was closed before it was seen, it opens as a repeat.
    """

    key, right = SEEN_AGAIN, Right.REPORT
    opens_defects = can_be_annulled = may_come_late = True

    class Details(EntryDetails):
        text: str = later()  # the defect, as the walker's language put it then

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, defect = self.entry, Defect.objects.get(id=self.entry.defect_id or 0)
        list(note_date(tx, entry))  # like any failure, it is accepted however it is dated
        note_clock(entry, given.clock)
        self.details.text = explain_defect(defect)["text"].removeprefix(f"{defect.place}. ")
        entry.place = defect.place
        if defect.span:
            self.details.span = defect.span
        if defect.closed_by and defect.closed_by.counts_at < entry.counts_at:
            entry.verdict = defect.severity

    def record(self, tx: JournalTransaction) -> None:
        if self.entry.verdict:
            closed = Defect.objects.get(id=self.entry.defect_id or 0)
            repeat = Defect.objects.filter(repeats=closed, closed_by=None).first()
            alike = {name: getattr(closed, name) for name in KEPT_BY_A_REPEAT}
            repeat = repeat or Defect(asset=tx.asset_of(self.entry), repeats=closed, **alike)
            add_finding(tx, repeat, self.entry, self.entry.verdict, closed.speed_limit_kmh)
            tx.announce_failures([self.entry])

    def topic(self) -> object:
        return f"№ {self.entry.defect_id}"

    def finding_text(self) -> str:
        when = self.entry.verdict and _("Seen after it was closed:")
        return " ".join(filter(None, (when, self.details.text, self.entry.remark)))
