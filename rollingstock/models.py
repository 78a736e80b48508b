from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.database.row_changes import Seal
from inspections.deadlines.models import Run
from inspections.journal.models import Entry
from inspections.register.models import Asset, Unit
from inspections.register.models.base import Scope

TRAIN, CAR, WHEELSET = "train", "car", "wheelset"
WORKS_TRAIN, WORKS_UNIT = "works_train", "works_unit"
TRAINS = (TRAIN, WORKS_TRAIN)


def _is_planned() -> models.Exists:
    """The real hours and distance have not been entered yet."""
    return models.Exists(Run.objects.filter(entry=models.OuterRef("entry"), is_plan=True))


class ReleaseQuerySet(models.QuerySet["Release"]):
    def with_plan(self) -> "ReleaseQuerySet":
        return self.annotate(is_planned=_is_planned())

    def planned(self) -> "ReleaseQuerySet":
        return self.filter(_is_planned())


class Release(models.Model):
    """A signed release. The train is ready while this is live and nothing blocks it."""

    SEAL = Seal("train")
    SCOPE = Scope(asset="train")

    class Lapse(models.TextChoices):
        BLOCKED = "blocked", _("Something blocked the train.")
        REFORMED = "reformed", _("Its cars or wheelsets changed.")
        RETURNED = "returned", _("The train came back, and its run was entered.")
        WITHDRAWN = "withdrawn", _("A supervisor withdrew it.")
        SUPERSEDED = "superseded", _("The train was released for its next turn.")

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="release")
    train = models.ForeignKey(Asset, models.PROTECT, db_index=False)
    day = models.DateField(db_index=True)  # the operating day
    departs_at = models.DateTimeField(null=True)  # 0.1.0 had none
    valid_until = models.DateTimeField()  # the planned return
    route = models.CharField(max_length=20, blank=True)
    places = models.TextField()  # of its entry's formation, which is too long for a board to load
    # So that a release does not come back to life when the block is cleared.
    lapsed_at = models.DateTimeField(null=True)
    lapse = models.CharField(max_length=20, choices=Lapse, blank=True)
    lapsed_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    # By the driver who took the train over last.
    acceptance = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    objects = ReleaseQuerySet.as_manager()
    is_planned: bool  # set by ReleaseQuerySet.with_plan

    class Meta:
        indexes = [
            models.Index(fields=["train", "valid_until"], condition=Q(lapsed_at=None), name="live"),
            models.Index(fields=["train", "-id"], name="newest_release"),
        ]

    def __str__(self) -> str:
        return str(self.entry)

    def get_absolute_url(self) -> str:
        return reverse("release", args=[self.id])


class Route(models.Model):
    """One line of a depot's timetable. It only suggests: a release keeps what was signed."""

    SCOPE = Scope(unit="unit")

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    number = models.CharField(max_length=20)
    at_weekends = models.BooleanField(default=False)
    departs_at = models.TimeField()
    returns_at = models.TimeField(null=True)  # or else at the end of service

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["unit", "at_weekends", "number"], name="route_once")
        ]

    def __str__(self) -> str:
        return self.number


class Allocation(models.Model):
    """A train's route and stabling track, until they are changed or it moves to another depot."""

    train = models.OneToOneField(Asset, models.PROTECT, primary_key=True, related_name="+")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    route = models.CharField(max_length=20, blank=True)
    track = models.CharField(max_length=20, blank=True)

    def __str__(self) -> str:
        return self.route


class RemarkQuerySet(models.QuerySet["Remark"]):
    def in_state(self, state: str) -> "RemarkQuerySet":
        if state == Remark.State.CLOSED:
            return self.filter(is_closed=True)
        return self.filter(is_closed=False, answer__pending__isnull=state == Remark.State.OPEN)


class Remark(models.Model):
    """A driver's remark. It closes when a driver has checked the repair staff's answer."""

    SEAL = Seal("asset")
    SCOPE = Scope(asset="asset")

    class State(models.TextChoices):
        OPEN = "open", _("Awaits an answer")
        ANSWERED = "answered", _("Awaits a driver’s check")
        CLOSED = "closed", _("Closed")

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="driver_remark")
    asset = models.ForeignKey(Asset, models.PROTECT)
    topic = models.CharField(max_length=60, blank=True)
    repeats = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    times = models.PositiveIntegerField(default=1)  # above 1 where it came back after an answer
    answer = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")  # the latest
    is_closed = models.BooleanField(default=False)

    objects = RemarkQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["asset"], condition=Q(is_closed=False), name="open_remarks")
        ]

    def __str__(self) -> str:
        return f"№ {self.entry.number}"

    def get_absolute_url(self) -> str:
        return reverse("remark", args=[self.id])

    @property
    def state(self) -> "Remark.State":
        if self.is_closed:
            return self.State.CLOSED
        return self.State.ANSWERED if self.answer and self.answer.next_role else self.State.OPEN
