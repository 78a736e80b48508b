"""One line's night: the work asked for, who and what is in, and the steps recorded."""

from datetime import datetime

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.database.row_changes import Seal
from inspections.journal.models import Entry
from inspections.register.models import Asset, Line, Person
from inspections.register.models.base import Scope, Spanned
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.shifts import Part, Shift


class Window(models.Model):
    SEAL = Seal("line")
    # Every service works in the same tunnel, and must see who else is there.
    SCOPE = Scope()

    class Power(models.TextChoices):
        NOT_YET_OFF = "not_yet_off", _("Power is not off yet")
        OFF = "off", _("Power is off")
        CLEAR = "clear", _("Clear for power")
        ON = "on", _("Power is on again")
        UNFINISHED = "unfinished", _("Power on was never recorded")

    line = models.ForeignKey(Line, models.PROTECT, related_name="+")
    day = models.DateField()  # on whose morning the night ends
    power = models.CharField(max_length=20, choices=Power, default=Power.NOT_YET_OFF)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "day"], name="one_window")]

    def __str__(self) -> str:
        return f"{self.line}. {self.night}"

    def get_absolute_url(self) -> str:
        return reverse("window", args=[self.line_id, self.day.isoformat()])

    @property
    def night(self) -> Shift:
        return Shift(self.day, Part.NIGHT)

    @property
    def is_open(self) -> bool:
        return self.power in OPEN


OPEN = (Window.Power.OFF, Window.Power.CLEAR)


class Booking(Spanned):
    """A gang's or a works train's stretch and hours in one night."""

    SEAL = Seal("track", without=("is_alerted",))
    SCOPE = Scope()

    class Kind(models.TextChoices):
        GANG = "gang", _("Gang")
        MACHINES = "machines", _("Machine gang")
        WORKS_TRAIN = "works_train", _("Works train")

    class State(models.TextChoices):
        PLANNED = "planned", _("Requested")
        IN = "in", _("In the tunnel")
        LATE = "late", _("Late out")
        OUT = "out", _("Out")
        WITHDRAWN = "withdrawn", _("Request withdrawn")

    window = models.ForeignKey(Window, models.PROTECT, related_name="bookings")
    number = models.PositiveSmallIntegerField()  # in its night
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="booking")
    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    place = models.TextField()
    order = models.ForeignKey(WorkOrder, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=200, blank=True)  # of the works train, or the contractor
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    leader = models.ForeignKey(Person, models.PROTECT, related_name="+")
    people = models.PositiveSmallIntegerField()  # as requested
    inside = models.PositiveSmallIntegerField(default=0)  # people; a works train counts as one
    has_been_in = models.BooleanField(default=False)
    is_withdrawn = models.BooleanField(default=False)
    is_alerted = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["window", "number"], name="booking_number")]
        indexes = [models.Index(fields=["track"], condition=Q(inside__gt=0), name="in_the_tunnel")]

    def __str__(self) -> str:
        return f"№ {self.number}"

    @property
    def is_train(self) -> bool:
        return self.kind == self.Kind.WORKS_TRAIN

    def state(self, now: datetime) -> "Booking.State":
        if self.inside:
            return self.State.LATE if now > self.ends_at else self.State.IN
        if self.has_been_in:
            return self.State.OUT
        return self.State.WITHDRAWN if self.is_withdrawn else self.State.PLANNED


class Earth(Spanned):
    """An earth or a short-circuiter. Its span is the stretch that it protects."""

    SEAL = Seal("track")
    SCOPE = Scope()

    window = models.ForeignKey(Window, models.PROTECT, related_name="earths")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="earth")
    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    is_standing = models.BooleanField(default=True)

    class Meta:
        indexes = [models.Index(fields=["track"], condition=Q(is_standing=True), name="earthed")]

    def __str__(self) -> str:
        return self.name


class WindowStep(models.Model):
    """An entry that has taken effect in a night. One that is struck out is removed here."""

    SEAL = Seal("window")

    window = models.ForeignKey(Window, models.PROTECT, related_name="steps")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    booking = models.ForeignKey(Booking, models.PROTECT, null=True, related_name="+")
    inside = models.PositiveSmallIntegerField(default=0)  # of that booking, after this step

    def __str__(self) -> str:
        return str(self.entry)
