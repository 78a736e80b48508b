"""What entries leave standing: defects, holds, follow-ups, permits and waivers."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.journal.models.entries import Entry
from inspections.register.models import Asset, Unit
from inspections.register.models.base import Scope, Spanned


class Sighted(Spanned):
    """Along a long asset, one entry may fail a check in many places, so each keeps its result."""

    peak_mm = models.BigIntegerField(null=True)
    result = models.JSONField(null=True)

    class Meta:
        abstract = True


class Defect(Sighted):
    """The asset's unit is responsible for it, so it follows the asset to a new depot."""

    SCOPE = Scope(asset="asset")

    asset = models.ForeignKey(Asset, models.PROTECT)
    # These four tell a repeat finding from a new one. A fault in a worker's own words has none.
    family = models.CharField(max_length=60, blank=True)
    check_key = models.CharField(max_length=60, blank=True)
    side = models.CharField(max_length=10, blank=True)
    variant = models.TextField(blank=True)
    place = models.CharField(max_length=200, blank=True)
    # The entry with the worst finding, and the time of the latest.
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    found_at = models.DateTimeField()
    severity = models.CharField(max_length=20)
    speed_limit_kmh = models.PositiveSmallIntegerField(null=True)
    measured = models.BooleanField(default=False)
    needs_inspection = models.BooleanField(default=False)
    repair_by = models.DateField()
    repeats = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    closed_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["asset"], condition=Q(closed_by=None), name="open_defects")]

    def __str__(self) -> str:
        return f"№ {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("defect", args=[self.id])

    @property
    def fingerprint(self) -> str:
        """Changes when a finding joins it."""
        return f"{self.entry_id}-{self.found_at.timestamp():.6f}"

    @property
    def needs_reading(self) -> bool:
        return self.measured or self.needs_inspection


class Finding(Sighted):
    """One sighting of a defect."""

    defect = models.ForeignKey(Defect, models.PROTECT, related_name="findings")
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="findings")
    severity = models.CharField(max_length=20)
    speed_limit_kmh = models.PositiveSmallIntegerField(null=True)
    withdrawn_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return self.severity


class Hold(models.Model):
    """An asset held back: by a worker, or by an incomplete entry of the `family`."""

    SCOPE = Scope(asset="asset")

    asset = models.ForeignKey(Asset, models.PROTECT)
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="hold")
    family = models.CharField(max_length=60, blank=True)
    variant = models.TextField(blank=True)
    lifted_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["asset"], condition=Q(lifted_by=None), name="open_holds")]

    def __str__(self) -> str:
        return str(self.entry)


class FollowUp(models.Model):
    """Work that `entry` makes owed. Where that is its own procedure, it owes its signatures."""

    SCOPE = Scope(asset="asset")

    asset = models.ForeignKey(Asset, models.PROTECT)
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    procedure = models.CharField(max_length=60)
    after = models.CharField(max_length=60, blank=True)  # another follow-up of the same entry
    since = models.DateTimeField()
    met_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["asset"], condition=Q(met_by=None), name="unmet")]

    def __str__(self) -> str:
        return self.procedure

    @property
    def is_signature(self) -> bool:
        return self.procedure == self.entry.procedure


class Permit(models.Model):
    """Leave to move while blocked. It lifts no block."""

    class Purpose(models.TextChoices):
        RUNNING_IN = "running_in", _("Running-in")
        TRANSFER = "transfer", _("Empty transfer to the depot")
        OUT_OF_USE = "out_of_use", _("Secured out of use")

    asset = models.ForeignKey(Asset, models.PROTECT)
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    purpose = models.CharField(max_length=20, choices=Purpose)
    granted_at = models.DateTimeField()
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.get_purpose_display())

    def allows(self, purpose: str, asset: Asset) -> bool:
        return purpose == self.purpose and asset.id in self.entry.details["permitted"]


class Waiver(models.Model):
    """Lets a unit work for a time while a blocking period still has no figure."""

    SCOPE = Scope(unit="unit")

    unit = models.ForeignKey(Unit, models.PROTECT)
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    period = models.CharField(max_length=60)
    last_day = models.DateField()

    def __str__(self) -> str:
        return self.period
