"""What a finding opens. The tables stay in the app `journal`, by which backups name them."""

from django.db import models
from django.db.models import Q
from django.urls import reverse

from inspections.database.row_changes import Seal
from inspections.journal.models.entries import Entry
from inspections.register.models import Asset
from inspections.register.models.base import Scope, Spanned


class Located(Spanned):
    """Keeps its own result, since one entry along a track may fail a check in many places."""

    peak_mm = models.BigIntegerField(null=True)
    result = models.JSONField(null=True)

    class Meta:
        abstract = True


class Defect(Located):
    """The asset's unit is responsible for it, so it follows the asset to a new depot."""

    SEAL = Seal("asset")
    SCOPE = Scope(asset="asset")

    asset = models.ForeignKey(Asset, models.PROTECT)
    # These four tell a repeat finding from a new one. A fault in a worker's own words has none.
    family = models.CharField(max_length=60, blank=True)
    check_key = models.CharField(max_length=60, blank=True)
    side = models.CharField(max_length=60, blank=True)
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
        app_label = "journal"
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


class Finding(Located):
    """One occasion on which a defect was found."""

    SEAL = Seal("defect")

    defect = models.ForeignKey(Defect, models.PROTECT, related_name="findings")
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="findings")
    severity = models.CharField(max_length=20)
    speed_limit_kmh = models.PositiveSmallIntegerField(null=True)
    withdrawn_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    class Meta:
        app_label = "journal"

    def __str__(self) -> str:
        return self.severity


class Hold(models.Model):
    """An asset held back: by a worker, or by an incomplete entry of the `family`."""

    SEAL = Seal("asset")
    SCOPE = Scope(asset="asset")

    asset = models.ForeignKey(Asset, models.PROTECT)
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="hold")
    family = models.CharField(max_length=60, blank=True)
    variant = models.TextField(blank=True)
    # On a part that left its parent: the parent's defects that may lie in this part.
    defects = models.JSONField(default=list)
    lifted_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    class Meta:
        app_label = "journal"
        indexes = [models.Index(fields=["asset"], condition=Q(lifted_by=None), name="open_holds")]

    def __str__(self) -> str:
        return str(self.entry)


class UnjudgedCheck(models.Model):
    """A check that had no limit when a reading was taken for it on this asset."""

    SEAL = Seal("asset", without=("id",))

    asset = models.ForeignKey(Asset, models.PROTECT, db_index=False, related_name="+")
    procedure = models.CharField(max_length=60)  # the one that has the check as its own
    check_key = models.CharField(max_length=60)
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")  # one such reading

    class Meta:
        app_label = "journal"
        constraints = [
            models.UniqueConstraint(fields=["asset", "procedure", "check_key"], name="one_unjudged")
        ]

    def __str__(self) -> str:
        return self.check_key
