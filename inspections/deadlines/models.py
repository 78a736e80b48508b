from datetime import datetime
from decimal import Decimal

from django.db import models
from django.db.models import F, Q

from inspections.database.row_changes import Seal
from inspections.database.rows import QuickToLoad
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.register.models.base import Scope, Spanned
from inspections.rules.schema import Period

WITH_ASSET = ("asset__unit", "asset__parent", "asset__head")  # to name it and to check rights


def amount() -> models.DecimalField:
    return models.DecimalField(max_digits=14, decimal_places=2, default=0)


def exact(total: Decimal | None) -> Decimal:
    """SQLite sums amounts as floats; they have two places, so rounding to two restores the sum."""
    return round(total or Decimal(0), 2)


class Completion(Spanned):
    """Signed, passing work. By procedure, so that a period added later finds its history."""

    SEAL = Seal("asset")

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, db_index=False)
    procedure = models.CharField(max_length=60)
    done_at = models.DateTimeField()
    # Running after the work, but before the records began.
    hours_since = amount()
    km_since = amount()
    # Where that running is not known, the work meets no period that goes by it.
    hours_unknown = models.BooleanField(default=False)
    km_unknown = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["asset", "procedure", "done_at"])]

    def __str__(self) -> str:
        return self.procedure

    def meets(self, period: Period) -> bool:
        every = period.every
        is_unknown = every and (
            (every.hours and self.hours_unknown) or (every.km and self.km_unknown)
        )
        return self.procedure in period.procedures and not is_unknown


class Turn(models.Model):
    """The time on the line that one release allows. Its entry holds the plan."""

    SEAL = Seal("asset")

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="turn")
    asset = models.ForeignKey(Asset, models.PROTECT, db_index=False, related_name="+")
    departs_at = models.DateTimeField()
    returns_at = models.DateTimeField()
    accepted_at = models.DateTimeField(null=True)  # by the driver who took it over last
    closed_at = models.DateTimeField(null=True)  # if a write ended its release

    class Meta:
        indexes = [models.Index(fields=["asset", "returns_at"])]

    def __str__(self) -> str:
        return str(self.entry)

    @property
    def never_left(self) -> bool:
        return bool(self.closed_at and self.closed_at < self.departs_at)

    @property
    def formed_at(self) -> datetime:
        """A moment at which the train stood as it was released."""
        return self.entry.recorded_at if self.never_left else self.departs_at

    def is_over(self, now: datetime) -> bool:
        return bool(self.closed_at) or now >= self.returns_at


class RunQuerySet(models.QuerySet["Run"]):
    def readings(self) -> "RunQuerySet":
        """One row for each meter reading in force: that of the asset whose meter it is."""
        return self.filter(turn=None, entry__asset=F("asset"), entry__details__has_key="reading")


class Run(models.Model):
    """Hours on the line and distance. It counts against all work done before it ended."""

    SEAL = Seal("asset")

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, db_index=False)
    turn = models.ForeignKey(Turn, models.PROTECT, null=True, related_name="runs")
    ended_at = models.DateTimeField()
    # Where its end is not known: it was back before any maintenance that began after this.
    back_after = models.DateTimeField(null=True)
    hours = amount()
    km = amount()
    is_plan = models.BooleanField(default=False)  # a release's, until its real run is entered

    objects = RunQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["asset", "ended_at"]),
            models.Index(fields=["asset"], condition=Q(is_plan=True), name="planned_runs"),
        ]

    def __str__(self) -> str:
        return f"{self.hours} h, {self.km} km"


class Extension(models.Model):
    """An approved distance limit, for the one cycle that began with the work done at `cycle`."""

    SEAL = Seal("asset")

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT)
    period = models.CharField(max_length=60)
    cycle = models.DateTimeField()
    limit_km = amount()

    def __str__(self) -> str:
        return self.period


class Call(Spanned):
    """An event that makes a period's work due, until that is done over its span."""

    SEAL = Seal("asset")

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT)
    period = models.CharField(max_length=60)
    since = models.DateTimeField()

    def __str__(self) -> str:
        return self.period


class Deadline(QuickToLoad):
    """The last completion of a period and the running since, kept by `refresh_deadlines`.

    It holds no verdict: whether the work is overdue follows from these and the clock.
    """

    SEAL = Seal("asset", without=("id", "remind_at"))
    SCOPE = Scope(asset="asset")

    asset = models.ForeignKey(Asset, models.PROTECT, db_index=False)
    period = models.CharField(max_length=60)
    entry = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    done_at = models.DateTimeField(null=True)
    hours = amount()
    km = amount()
    extension = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    extended_km = models.DecimalField(max_digits=14, decimal_places=2, null=True)
    called_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    planned_on = models.DateField(null=True)  # the next date of a fixed calendar
    due_on = models.DateField(null=True, db_index=True)
    # For lists: from when the work is near, and from when overdue. In the past if it is so by use.
    near_from = models.DateTimeField(null=True, db_index=True)
    overdue_from = models.DateTimeField(null=True)
    # Until when it can neither block nor be a caution, under the rules and calendar of `basis`.
    clear_until = models.DateTimeField(null=True)
    basis = models.CharField(max_length=16, blank=True)
    # When the sweep should next look at this row.
    remind_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["asset", "period"], name="one_deadline")]
        indexes = [
            models.Index(fields=["remind_at"], condition=~Q(remind_at=None), name="to_remind"),
            models.Index(fields=["asset", "basis", "clear_until"], name="clear"),
        ]

    def __str__(self) -> str:
        return self.period


class Fulfilment(models.Model):
    """Whether work came within its period, as that stood when the work was credited."""

    SCOPE = Scope(asset="asset")

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    period = models.CharField(max_length=60)
    done_at = models.DateTimeField(db_index=True)
    is_late = models.BooleanField()

    def __str__(self) -> str:
        return self.period
