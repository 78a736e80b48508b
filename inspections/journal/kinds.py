"""One class to a kind of entry. docs/architecture.md shows how to add one."""

from collections.abc import Callable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, ClassVar, TypedDict, Unpack
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.journal.corrections import later_versions
from inspections.journal.dates import PhoneClock
from inspections.journal.details import DETAILS_BY_KIND, EntryDetails
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction
from inspections.register.access import Access
from inspections.register.models import Asset, Instrument, Person, Unit
from inspections.rules.schema import Period, Right
from inspections.rules.wording import number_text

Fact = tuple[str, str]  # a label and its text
Link = tuple[object, str]  # a label and an address
Panel = tuple[str, dict[str, Any]]  # a template and its context


class EntryKind:
    """All that one entry means, from its draft to its annulment. It wraps that entry."""

    key: ClassVar[str]  # as `Entry.kind`, and among the rulebook's actions
    right: ClassVar[Right]  # what its author needs over the asset or unit
    # A kind either can be annulled, or says what to do instead.
    can_be_annulled: ClassVar[bool] = False
    instead: ClassVar[Any] = ""
    # False if its annulment only ever tightens. What it made owed then stays owed.
    annulment_may_free: ClassVar[bool] = True
    # True if it may come late, so that the rights that count are those at the time of the work.
    may_come_late: ClassVar[bool] = False
    remark_is_reason: ClassVar[bool] = False
    # False if its effect reads no deadline or follow-up, so that a batch works them out once.
    reads_deadlines = True
    # False if it never credits work or closes a defect, so that no work order is looked at.
    may_close_orders: ClassVar[bool] = True
    # True if a failing entry of this kind always opens a defect. `metro verify` checks that.
    opens_defects: ClassVar[bool] = False
    # True if only the entry that `way_out` leads to can end its hold, and no supervisor can.
    has_way_out: ClassVar[bool] = False
    # True if it frees something, so that it is struck out when its sender denies having phoned it.
    falls_with_its_message: ClassVar[bool] = False

    # A kind with keys of its own declares both anew.
    Details: ClassVar[type[EntryDetails]] = EntryDetails
    details: EntryDetails

    def __init__(self, entry: Entry) -> None:
        if entry.kind != self.key:
            raise TypeError(f"An entry of the kind {entry.kind} is no {type(self).__name__}")
        self.entry, self.details = entry, entry.typed_details

    # What it does. Each step runs under the lock, and undoes the whole write if it raises.

    def prepare(self, tx: JournalTransaction, given: "Submission") -> None:
        """Refuse the draft, or fill in the rest of it. A retry does not get here."""

    def record(self, tx: JournalTransaction) -> None:
        """What counts from the moment that it is written, before anyone signs."""

    def apply(self, tx: JournalTransaction) -> None:
        """Its effect, once it has all its signatures. Time has passed, so it may still refuse."""

    def undo(self, tx: JournalTransaction) -> None:
        """What its annulment takes back, besides findings, holds, follow-ups and deadlines."""

    def reject(self, tx: JournalTransaction) -> None:
        """What follows when a signer rejects it."""

    def reject_correction(self, tx: JournalTransaction) -> None:
        """In place of `reject`, for an entry that corrects another."""

    def reject_phone_message(self, tx: JournalTransaction) -> None:
        """What follows when it falls with its message."""

    def why_not_annulled(self) -> str:
        """Empty if it can be."""
        return "" if self.can_be_annulled else str(self.instead or _("This cannot be annulled."))

    def annulment_touches(self) -> list[int]:
        """The assets that `undo` changes, besides those that the entry speaks for."""
        return []

    @property
    def annulment(self) -> Entry:
        """For `undo`: the entry that is annulling it."""
        return later_versions(self.entry)[-1]

    def annulment_needs_two(self, annuller: Person) -> bool:
        """True if annulling it would let this supervisor free something alone."""
        return False

    # What it would clear, while it awaits a signature.

    def would_meet(self, period: Period) -> bool:
        return False

    def would_extend_to(self, period: str) -> Decimal | None:
        """The distance limit that it would give that period, in km."""
        return None

    # How it reads, by the rulebook that it was written under.

    def title(self) -> str:
        label, topic = self.entry.rulebook.actions[self.key].label, self.topic()
        return f"{label}: {topic}" if topic else str(label)

    def topic(self) -> object:
        """What the title names after the kind's label."""
        return None

    def subject(self) -> str:
        """What it is about, where that is not an asset."""
        return str(self.entry.journal.unit)

    def describe(self) -> Iterator[Fact]:
        """What its details say, on pages and in acts, books and mail."""
        yield from ()

    def book_columns(self) -> Iterator[Fact]:
        """Those of its facts that have columns of their own in a printed book."""
        yield from ()

    def warnings(self) -> Iterator[str]:
        """What its signers and readers must not miss."""
        yield from ()

    def reading_notes(self) -> Iterator[Fact]:
        """Shown next to its readings."""
        yield from ()

    def timeline_note(self) -> str:
        """What an asset's timeline says after the title."""
        return ""

    def finding_text(self) -> str:
        """What it found, for a defect that no check describes."""
        return self.entry.remark

    def fault_key(self) -> str:
        """What such a defect is about, as the rulebook's systems list it."""
        return ""

    def remedy(self) -> str:
        """Its author's own advice on the defect that it opened."""
        return ""

    def hold_text(self) -> str:
        """Why it holds its asset back."""
        words = {"name": self.entry.author_name, "reason": self.entry.remark}
        return _("Held by %(name)s: %(reason)s") % words

    def drawing(self) -> Panel | None:
        """For its act, which freezes it."""
        return None

    # Where it leads.

    def links(self) -> list[Link]:
        return []

    def correction_link(self, access: Access) -> str | None:
        """The form on which this person can correct it."""
        return None

    def answer_link(self) -> str:
        """If it asks for an answer, the form for that. A work order can then be raised from it."""
        return ""

    def answered_by(self) -> Entry | None:
        """The signed answer, or else the entry that ended the need for one."""
        return None

    def way_out(self) -> Link:
        """Where its hold is ended."""
        return _("Open the hold"), self.entry.get_absolute_url()


class EntryWithFiles(EntryKind):
    """A kind whose details name what is stored outside its own journal, by its hash."""

    def alterations(self) -> Iterator[str]:
        """For `metro verify`, in English: what no longer matches."""
        raise NotImplementedError


class Content(TypedDict, total=False):
    """The columns that an author gives. Those passed are hashed, even as None, to know a retry."""

    procedure: str
    performed_at: datetime | None
    instrument: Instrument | None
    place: str
    remark: str
    verdict: str
    corrects: Entry | None
    refers_to: Entry | None
    defect: Any  # a Defect, which this package cannot name


class Submission:
    """What a person sends in order to write one entry."""

    def __init__(
        self,
        kind: type[EntryKind],
        id: UUID,
        about: Asset | Unit,
        details: EntryDetails | None = None,
        *,
        seen: str = "",  # the fingerprint of what the signer was shown
        sender: Person | None = None,  # the author, if they are on the phone
        clock: PhoneClock | None = None,  # of the device that dated the work
        confirmed: bool | None = None,  # that unlikely figures are no slip; None if nobody can say
        sheet: UUID | None = None,  # to join other entries' sheet
        right_over: Asset | None = None,  # if the right is needed elsewhere than over `about`
        **content: Unpack[Content],
    ) -> None:
        self.kind, self.id, self.about, self.details = kind, id, about, details
        self.seen, self.sender, self.clock, self.confirmed = seen, sender, clock, confirmed
        self.sheet, self.right_over, self.content = sheet, right_over, content


ENTRY_KINDS: dict[str, type[EntryKind]] = {}


def register_kinds(*kinds: type[EntryKind]) -> None:
    """Call from the `ready` of an AppConfig."""
    for kind in kinds:
        if ENTRY_KINDS.setdefault(kind.key, kind) is not kind:
            raise TypeError(f"Two classes claim the kind {kind.key}")
        DETAILS_BY_KIND[kind.key] = kind.Details


def kind_of(entry: Entry) -> EntryKind:
    return ENTRY_KINDS[entry.kind](entry)


def keys_of_kinds(test: Callable[[type[EntryKind]], bool]) -> list[str]:
    return [key for key, kind in ENTRY_KINDS.items() if test(kind)]


def filled(*facts: tuple[str, object]) -> Iterator[Fact]:
    """Those that have a value. A distance of zero is a value."""
    for label, value in facts:
        if isinstance(value, Decimal):
            yield label, str(number_text(value))
        elif value:
            yield label, str(value)
