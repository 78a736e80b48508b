"""What is written once: entries, signatures, and the chain of events that covers them."""

from datetime import datetime
from functools import cache, cached_property
from uuid import uuid4

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.database.append_only import AppendOnly
from inspections.database.postgresql_index import PostgresqlIndex
from inspections.database.row_changes import Seal
from inspections.database.word_index import WordIndex
from inspections.journal.details import EntryDetails, read_details
from inspections.register.models import Asset, Edition, Instrument, Person, Station, Unit
from inspections.register.models.base import Scope
from inspections.register.models.metro import rulebook_of
from inspections.rules.judging import Result
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import Span

# The keys of kinds that lower layers must name, and whose classes they cannot import.
INSPECTION = "inspection"
ANNULMENT = "annulment"  # a correction that leaves nothing in its place
CORRECTION = "correction"  # no kind, but the action that names a second person's role
REJUDGEMENT = "rejudgement"  # old readings under new limits
MESSAGE = "phoned_message"
IMPORT = "import"  # sums up a file; each of its readings refers to it
REPAIR, VOID, REMOVAL, HOLD, TRANSFER = "repair", "void", "removal", "hold", "transfer"

SEAL, SEALS = "seal", "seals"  # the kind of event, and the book of a unit's chain of them


class JournalQuerySet(models.QuerySet["Journal"]):
    def books(self) -> "JournalQuerySet":
        """Those that hold entries."""
        return self.exclude(book=SEALS)


class Journal(models.Model):
    """One book of one unit, with the head of its chain."""

    SCOPE = Scope(unit="unit")

    uuid = models.UUIDField(default=uuid4, unique=True)
    unit = models.ForeignKey(Unit, models.PROTECT)
    book = models.CharField(max_length=60)
    last_number = models.PositiveBigIntegerField(default=0)
    last_seq = models.PositiveBigIntegerField(default=0)
    head = models.CharField(max_length=64, blank=True)

    objects = JournalQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["unit", "book"], name="one_book_to_a_unit")]

    def __str__(self) -> str:
        return f"{self.unit} / {self.book}"


@cache  # building it costs more than running it
def _is_rejected() -> Exists:
    rejections = Signature.objects.filter(entry=OuterRef("pk"), meaning=Signature.Meaning.REJECTED)
    return Exists(rejections)


@cache
def _is_corrected() -> Exists:
    # `corrects__isnull` keeps the subquery small where PostgreSQL runs it once for all rows.
    corrections = Entry.objects.filter(~_is_rejected(), corrects__isnull=False)
    return Exists(corrections.filter(corrects=OuterRef("pk")))


def not_from_withdrawn_import() -> Q:
    annulled = Entry.objects.filter(kind=ANNULMENT, corrects__kind=IMPORT).values("corrects")
    rejected = Entry.objects.filter(_is_rejected(), kind=IMPORT).values("id")
    return Q(refers_to=None) | ~(Q(refers_to__in=annulled) | Q(refers_to__in=rejected))


class EntryQuerySet(models.QuerySet["Entry"]):
    def with_state(self) -> "EntryQuerySet":
        """Loads what `Entry.state` needs, in a fixed number of queries."""
        loaded = self.select_related("journal__unit", "pending").prefetch_related("signatures")
        return loaded.with_correction()

    def with_correction(self) -> "EntryQuerySet":
        return self.annotate(is_corrected=_is_corrected())

    def located(self) -> "EntryQuerySet":
        return self.filter(details__has_key="span")

    def meeting(self, span: Span) -> "EntryQuerySet":
        return self.filter(details__span__0__lte=span.end, details__span__1__gte=span.start)

    def ending_within(self, span: Span) -> "EntryQuerySet":
        """From its start, and short of its end."""
        return self.filter(details__span__1__gte=span.start, details__span__1__lt=span.end)

    def measurements(self) -> "EntryQuerySet":
        """Inspections whose readings are still believed, whether or not they are signed yet."""
        return self.believed().filter(kind=INSPECTION)

    def believed(self) -> "EntryQuerySet":
        return self.filter(~_is_rejected(), ~_is_corrected(), not_from_withdrawn_import())


class Entry(AppendOnly):
    SCOPE = Scope(asset="asset", unit="journal__unit")

    class State(models.TextChoices):
        AWAITING = "awaiting", _("Awaiting signature")
        SIGNED = "signed", _("Signed")
        RECORDED = "recorded", _("Recorded")  # needs no signature
        REJECTED = "rejected", _("Rejected")
        CORRECTED = "corrected", _("Corrected")
        LAPSED = "lapsed", _("No longer needed")  # a repair whose defect was closed otherwise

    class Flag(models.TextChoices):
        FUTURE = "future", _("Dated in the future: it clears nothing.")
        UNCALIBRATED = "uncalibrated", _("No calibrated instrument: it clears nothing.")
        MISDATED = "misdated", _("Its date was impossible: it clears nothing.")
        MISPLACED = "misplaced", _("Its place could not be read: it clears nothing.")
        NO_PERMIT = "no_permit", _("No permit covered this work: it clears nothing.")
        NO_CARD = "no_card", _("Its job card is not filled in: it clears nothing.")
        OUT_OF_TURN = "out_of_turn", _("This work was not in order then: it clears nothing.")
        IMPORTED = (
            "imported",
            _("Imported from a file. No crew signed it, and it releases nothing."),
        )
        CLOCK_WRONG = "clock_wrong", _("The phone’s clock was wrong. The time is corrected.")
        CLOCK_MOVED = "clock_moved", _("The phone’s clock was reset meanwhile: it clears nothing.")
        UNDATED = "undated", _("Sent without the date of the run: it clears nothing.")
        LATE = "late", _("Recorded long after the work was done.")

    uuid = models.UUIDField(unique=True)
    # Entries that were made together, are shown together and share an act.
    sheet = models.UUIDField(db_index=True)
    journal = models.ForeignKey(Journal, models.PROTECT, db_index=False)
    number = models.PositiveBigIntegerField()
    # INSPECTION, REJUDGEMENT, or the key of an action in the rulebook.
    kind = models.CharField(max_length=60)
    procedure = models.CharField(max_length=60, blank=True)
    edition = models.ForeignKey(Edition, models.PROTECT, db_index=False)
    asset = models.ForeignKey(Asset, models.PROTECT, null=True, db_index=False)
    station = models.ForeignKey(Station, models.PROTECT, null=True, related_name="+")  # as it was
    asset_was = models.JSONField(default=dict)
    place = models.CharField(max_length=200, blank=True)
    performed_at = models.DateTimeField()
    recorded_at = models.DateTimeField()
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    author_name = models.CharField(max_length=200)
    author_post = models.JSONField()
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")
    instrument_was = models.JSONField(default=dict)
    readings = models.JSONField(default=dict)
    passport = models.JSONField(default=dict)
    results = models.JSONField(default=list)
    missing = models.JSONField(default=list)
    complete = models.BooleanField(default=True)
    verdict = models.CharField(max_length=20, blank=True)
    remark = models.TextField(blank=True)
    # As `object`, so that mypy allows no reading of it but through `typed_details`.
    details: "models.JSONField[object, object]" = models.JSONField(default=dict)
    flags = models.JSONField(default=list)
    signers = models.JSONField(default=list)
    corrects = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    refers_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    defect = models.ForeignKey("journal.Defect", models.PROTECT, null=True, related_name="actions")
    # Of what the client sent, to tell a retry from another entry under the same UUID.
    request_digest = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    objects = EntryQuerySet.as_manager()
    is_corrected: bool  # set by EntryQuerySet.with_state

    class Meta:
        constraints = [models.UniqueConstraint(fields=["journal", "number"], name="entry_number")]
        indexes = [
            models.Index(fields=["asset", "procedure", "-performed_at"]),
            models.Index(fields=["kind"], condition=~Q(kind=INSPECTION), name="entry_actions"),
            models.Index(fields=["performed_at"], name="entry_times"),
            models.Index(
                fields=["verdict"], condition=~Q(verdict__in=["", "fit"]), name="entry_failures"
            ),
            # For a search of the whole metro for rare work.
            PostgresqlIndex(fields=["procedure", "asset"], name="entry_procedures"),
            WordIndex(fields=["remark", "place"], name="entry_words", by="asset_id"),
        ]

    def __str__(self) -> str:
        return f"{self.journal} № {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("sheet", args=[self.sheet])

    @property
    def rulebook(self) -> Rulebook:
        return rulebook_of(self.edition_id)

    @cached_property
    def typed_details(self) -> EntryDetails:
        """A kind's class narrows the type. A draft's are changed in place until it is written."""
        return read_details(self.kind, self.details)

    @property
    def asset_ids(self) -> list[int]:
        """Its own asset, and any others that it speaks for."""
        return [*filter(None, [self.asset_id]), *self.typed_details.assets]

    @property
    def counts_at(self) -> datetime:
        """When the work was done, which cannot be later than its record."""
        return min(self.performed_at, self.recorded_at)

    @property
    def span(self) -> Span | None:
        """Where it lies along its asset."""
        return self.typed_details.span

    @property
    def judged(self) -> list[Result]:
        return [Result(**result) for result in self.results]

    @property
    def earlier_versions(self) -> list["Entry"]:
        return [self.corrects, *self.corrects.earlier_versions] if self.corrects else []

    @property
    def next_role(self) -> str | None:
        return self.pending.role if hasattr(self, "pending") else None

    @property
    def state(self) -> "Entry.State":
        meanings = [signature.meaning for signature in self.signatures.all()]
        return state_of(self.signers, meanings, self.is_corrected, self.next_role)

    @property
    def is_latest(self) -> bool:
        """Neither corrected itself, nor a correction that was turned down."""
        return not self.is_corrected and not (
            self.corrects_id and self.state == self.State.REJECTED
        )

    @property
    def is_imported(self) -> bool:
        return self.Flag.IMPORTED in self.flags

    @property
    def is_sound(self) -> bool:
        """True unless a flag, such as a future date, stops it from clearing anything."""
        return set(self.flags) <= {self.Flag.LATE, self.Flag.CLOCK_WRONG}

    @property
    def is_fully_signed(self) -> bool:
        """True if it got every signature, even if it has been corrected since."""
        return self.state != self.State.REJECTED and len(self.signatures.all()) == len(self.signers)

    @property
    def stands(self) -> bool:
        """True if it counts now: sound, fully signed, and not corrected."""
        return self.is_sound and self.state in (self.State.SIGNED, self.State.RECORDED)


def state_of(
    signers: list[str], meanings: list[str], is_corrected: bool, next_role: str | None
) -> Entry.State:
    if Signature.Meaning.REJECTED in meanings:
        return Entry.State.REJECTED
    if is_corrected:
        return Entry.State.CORRECTED
    if len(meanings) < len(signers):
        return Entry.State.AWAITING if next_role else Entry.State.LAPSED
    return Entry.State.SIGNED if signers else Entry.State.RECORDED


class Signature(AppendOnly):
    SCOPE = Scope(asset="entry__asset", unit="entry__journal__unit")

    class Meaning(models.TextChoices):
        PERFORMED = "performed", _("Performed")
        CHECKED = "checked", _("Checked")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        ACKNOWLEDGED = "acknowledged", _("Acknowledged")

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="signatures", db_index=False)
    role = models.CharField(max_length=60)
    meaning = models.CharField(max_length=20, choices=Meaning)
    reason = models.TextField(blank=True)
    signer = models.ForeignKey(Person, models.PROTECT, related_name="+")
    signer_name = models.CharField(max_length=200)
    signer_post = models.JSONField()
    signed_at = models.DateTimeField()
    entry_hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["entry", "role"], name="one_signature_to_a_role"),
            models.UniqueConstraint(fields=["entry", "signer"], name="one_role_to_a_person"),
        ]
        indexes = [
            models.Index(fields=["entry"], condition=Q(meaning="rejected"), name="rejections")
        ]

    def __str__(self) -> str:
        return f"{self.signer_name}: {self.meaning}"


class Event(AppendOnly):
    """A link of a journal's chain: the very text that was hashed, and the row that it covers."""

    # A write reads no others. See `database.stand_ins`.
    READ_BY_WRITES = "kind = 'entry' AND row_id IN (SELECT entry_id FROM journal_pending)"

    journal = models.ForeignKey(Journal, models.PROTECT, db_index=False)
    seq = models.PositiveBigIntegerField()
    kind = models.CharField(max_length=20)
    row_id = models.BigIntegerField(null=True)  # a seal covers no one row
    text = models.TextField()
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["journal", "seq"], name="event_seq"),
            models.UniqueConstraint(fields=["kind", "row_id"], name="one_event_to_a_row"),
        ]

    def __str__(self) -> str:
        return self.hash


class Pending(models.Model):
    """The queue of entries that await a signature."""

    SEAL = Seal("entry", without=("is_announced",))

    entry = models.OneToOneField(Entry, models.PROTECT, primary_key=True, related_name="pending")
    role = models.CharField(max_length=60)
    is_announced = models.BooleanField(default=False)  # to those who can fill the role

    def __str__(self) -> str:
        return self.role
