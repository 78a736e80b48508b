from datetime import datetime, timedelta

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from inspections.database.row_changes import Seal
from inspections.database.rows import QuickToLoad
from inspections.database.word_index import WordIndex
from inspections.defects.models import Defect
from inspections.journal.models import Entry
from inspections.register.models import Asset, Metro, Person, Unit
from inspections.register.models.base import Scope, Searchable
from inspections.work_orders.shifts import Part, Shift


class Crew(Searchable):
    SEAL = Seal("unit")
    SCOPE = Scope(unit="unit")

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+", verbose_name=_("unit"))
    name = models.CharField(_("name"), max_length=100)
    in_use = models.BooleanField(_("in use"), default=True)

    class Meta:
        verbose_name = _("crew")
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def members(self) -> list[Person]:
        return [each.person for each in self.memberships.all()]


class CrewMember(models.Model):
    SEAL = Seal("person")

    crew = models.ForeignKey(Crew, models.PROTECT, related_name="memberships")
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["crew", "person"], name="member_once")]

    def __str__(self) -> str:
        return str(self.person)


class Campaign(Searchable):
    """The same work on many assets."""

    SEAL = Seal("unit")
    SCOPE = Scope(unit="unit")

    uuid = models.UUIDField(unique=True)
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")  # the lowest that has them all
    name = models.CharField(_("name"), max_length=200)
    procedure = models.CharField(max_length=60)
    created_at = models.DateTimeField()

    class Meta:
        verbose_name = _("campaign")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("campaign", args=[self.id])


class WorkOrder(QuickToLoad):
    """Asks for a procedure, the repair of a defect, or the answer to an entry such as a remark.

    It follows its asset to another unit. Only `closing` sets `closed_by`, from the records.
    """

    SEAL = Seal("asset", without=("is_announced",))
    SCOPE = Scope(asset="asset")

    class Priority(models.TextChoices):
        URGENT = "urgent", pgettext_lazy("priority", "Urgent")
        HIGH = "high", pgettext_lazy("priority", "High")
        NORMAL = "normal", pgettext_lazy("priority", "Normal")

    class State(models.TextChoices):
        DRAFT = "draft", pgettext_lazy("order", "Draft")
        OPEN = "open", pgettext_lazy("order", "To do")
        LATE = "late", pgettext_lazy("order", "Late")
        DONE = "done", pgettext_lazy("order", "Done")
        NEEDLESS = "needless", pgettext_lazy("order", "No longer needed")
        CANCELLED = "cancelled", pgettext_lazy("order", "Cancelled")

    uuid = models.UUIDField(unique=True)
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    procedure = models.CharField(max_length=60, blank=True)
    is_for_all_parts = models.BooleanField(default=False)  # also those fitted while it is open
    defect = models.ForeignKey(Defect, models.PROTECT, null=True, related_name="+")
    answers = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    campaign = models.ForeignKey(Campaign, models.PROTECT, null=True, related_name="orders")

    day = models.DateField(db_index=True)
    shift = models.CharField(max_length=10, choices=Part)
    days = models.PositiveSmallIntegerField(default=1)  # for work that takes several day shifts
    crew = models.ForeignKey(Crew, models.PROTECT, null=True, related_name="+")
    person = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    priority = models.CharField(max_length=10, choices=Priority, default=Priority.NORMAL)
    place = models.CharField(max_length=200, blank=True)
    note = models.TextField(blank=True)

    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    is_announced = models.BooleanField(default=True)  # to those whom the last change concerns

    is_drafted = models.BooleanField(default=False)  # by the planner, and not by hand
    is_draft = models.BooleanField(default=False)  # until it is agreed or handed out
    is_pinned = models.BooleanField(default=False)  # by a person's change; a new draft keeps it
    agreed_day = models.DateField(null=True, db_index=True)
    agreed_shift = models.CharField(max_length=10, blank=True)

    closed_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    done_at = models.DateTimeField(null=True)  # none if it was closed with no work, as by a void
    cancelled_at = models.DateTimeField(null=True)
    cancel_reason = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["day"], condition=Q(closed_by=None, cancelled_at=None), name="open_orders"
            ),
            models.Index(fields=["id"], condition=Q(is_announced=False), name="orders_to_tell"),
            WordIndex(fields=["note", "place"], name="order_words"),
        ]

    def __str__(self) -> str:
        return f"№ {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("work-order", args=[self.id])

    @property
    def when(self) -> Shift:
        return Shift(self.day, self.shift)

    @property
    def agreed(self) -> Shift | None:
        return Shift(self.agreed_day, self.agreed_shift) if self.agreed_day else None

    @property
    def whole(self) -> Asset:
        return self.asset.head or self.asset

    @property
    def is_open(self) -> bool:
        return not (self.closed_by_id or self.cancelled_at)

    def end_if_begun(self, shift: Shift, metro: Metro) -> datetime:
        return Shift(shift.day + timedelta(self.days - 1), shift.part).end(metro)

    def state(self, metro: Metro, now: datetime) -> "WorkOrder.State":
        if self.cancelled_at:
            return self.State.CANCELLED
        if self.closed_by_id:
            return self.State.DONE if self.done_at else self.State.NEEDLESS
        if self.is_draft:
            return self.State.DRAFT
        return self.State.LATE if self.end_if_begun(self.when, metro) <= now else self.State.OPEN


OPEN = Q(closed_by=None, cancelled_at=None)


class OrderItem(QuickToLoad):
    """One asset on which an order's procedure is to be recorded, such as a car of its train."""

    SEAL = Seal("asset")

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="items")
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    counts_from = models.DateTimeField()  # older work is not the work that was ordered
    done_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    done_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.asset)


class Capacity(models.Model):
    """What a unit can take on. It guides the draft, and forbids nothing."""

    SCOPE = Scope(unit="unit")

    unit = models.OneToOneField(Unit, models.PROTECT, primary_key=True, related_name="+")
    night_visits = models.PositiveSmallIntegerField(null=True)
    day_visits = models.PositiveSmallIntegerField(null=True)
    in_service = models.PositiveSmallIntegerField(null=True)
    weekend_night_visits = models.PositiveSmallIntegerField(null=True)
    weekend_day_visits = models.PositiveSmallIntegerField(null=True)
    weekend_in_service = models.PositiveSmallIntegerField(null=True)
    long_work = models.JSONField(default=list)  # each has a `procedure` and its `days`

    def __str__(self) -> str:
        return str(self.unit)
