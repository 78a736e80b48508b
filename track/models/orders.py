"""What the dispatcher's orders and the morning reports leave standing."""

from datetime import datetime

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.database.row_changes import Seal
from inspections.defects.models import Defect
from inspections.journal.models import Entry
from inspections.register.models import Asset, Line, Person
from inspections.register.models.base import Scope, Spanned


class WarningQuerySet(models.QuerySet["SpeedWarning"]):
    def live(self, now: datetime) -> "WarningQuerySet":
        """Ordered and not yet over, whether or not they have begun."""
        unlapsed = Q(ends_at=None) | Q(ends_at__gt=now)
        return self.filter(unlapsed, ordered_at__isnull=False, ended_at=None)

    def in_force(self, now: datetime) -> "WarningQuerySet":
        return self.live(now).filter(starts_at__lte=now)

    def requested(self) -> "WarningQuerySet":
        return self.filter(ordered_at=None, entry__pending__isnull=False)


class SpeedWarning(Spanned):
    SEAL = Seal("asset", without=("is_escalated",))
    # Drivers, and those who print their slips, must see them all.
    SCOPE = Scope()

    class State(models.TextChoices):
        REQUESTED = "requested", _("Awaiting the order")
        REJECTED = "rejected", _("Rejected")
        COMING = "coming", _("Ordered, not yet begun")
        IN_FORCE = "in_force", _("In force")
        LAPSED = "lapsed", _("Lapsed")
        ENDED = "ended", _("No longer in force")

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="warning")
    # A track; or a turnout, where no layout places it on one.
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    # Or a tunnel. The warning holds wherever layouts put it, then or later.
    turnout = models.ForeignKey(Asset, models.PROTECT, null=True, related_name="+")
    line = models.ForeignKey(Line, models.PROTECT, null=True, related_name="+")  # whose book
    place = models.TextField(blank=True)
    speed_limit_kmh = models.PositiveSmallIntegerField(null=True)
    reason = models.TextField()
    precautions = models.TextField(blank=True)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True)
    trains = models.PositiveSmallIntegerField(null=True)
    # With no end: when it outlasts the term that its requester may ask for.
    escalates_at = models.DateTimeField(null=True)
    is_escalated = models.BooleanField(default=False)
    delegate = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    defect = models.ForeignKey(Defect, models.PROTECT, null=True, related_name="warnings")
    ordered_at = models.DateTimeField(null=True)
    serial = models.PositiveIntegerField(null=True)  # in its line's book, by time of order
    ended_at = models.DateTimeField(null=True)
    ended_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    objects = WarningQuerySet.as_manager()
    number: int | None  # set by warnings.numbering

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "serial"], name="warning_serial")]

    def __str__(self) -> str:
        return self.place

    def get_absolute_url(self) -> str:
        return reverse("warning", args=[self.id])

    def state(self, now: datetime) -> "SpeedWarning.State":
        if self.ordered_at is None:
            return self.State.REQUESTED if self.entry.next_role else self.State.REJECTED
        if self.ended_at:
            return self.State.ENDED
        if self.ends_at and self.ends_at <= now:
            return self.State.LAPSED
        return self.State.COMING if now < self.starts_at else self.State.IN_FORCE

    def is_live(self, now: datetime) -> bool:
        return self.state(now) in (self.State.COMING, self.State.IN_FORCE)

    def is_past_term(self, now: datetime) -> bool:
        return bool(self.escalates_at and self.escalates_at <= now and self.is_live(now))


class ClosureQuerySet(models.QuerySet["Closure"]):
    def in_force(self) -> "ClosureQuerySet":
        return self.filter(closed_at__isnull=False, opened_at=None)


class Closure(Spanned):
    """It never lapses: only an order opens a track."""

    SEAL = Seal("track")
    SCOPE = Scope(asset="track")

    class State(models.TextChoices):
        REQUESTED = "requested", _("Awaiting the order")
        REJECTED = "rejected", _("Rejected")
        CLOSED = "closed", _("Closed to traffic")
        OPENING = "opening", _("Closed, opening awaits signature")
        OPENED = "opened", _("Open again")

    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="closure")
    planned_until = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)
    opening = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")  # the latest
    opened_at = models.DateTimeField(null=True)

    objects = ClosureQuerySet.as_manager()

    def __str__(self) -> str:
        return self.entry.place

    def get_absolute_url(self) -> str:
        return self.entry.get_absolute_url()

    @property
    def state(self) -> "Closure.State":
        if self.closed_at is None:
            return self.State.REQUESTED if self.entry.next_role else self.State.REJECTED
        if self.opened_at:
            return self.State.OPENED
        return self.State.OPENING if self.opening and self.opening.next_role else self.State.CLOSED


class Report(Spanned):
    """One section, reported ready for one operating day."""

    SEAL = Seal("track")

    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    valid_until = models.DateTimeField(db_index=True)
    lapsed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.entry)
