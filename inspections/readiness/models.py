"""Follow-ups, permits and waivers. The tables stay in the app `journal`, as backups name them."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from inspections.database.row_changes import Seal
from inspections.journal.models.entries import Entry
from inspections.register.models import Asset, Unit
from inspections.register.models.base import Scope


class FollowUp(models.Model):
    """Work that `entry` makes owed. Where that is its own procedure, it owes its signatures."""

    SEAL = Seal("asset")
    SCOPE = Scope(asset="asset")

    asset = models.ForeignKey(Asset, models.PROTECT)
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    procedure = models.CharField(max_length=60)
    after = models.CharField(max_length=60, blank=True)  # another follow-up of the same entry
    since = models.DateTimeField()
    met_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    class Meta:
        app_label = "journal"
        indexes = [models.Index(fields=["asset"], condition=Q(met_by=None), name="unmet")]

    def __str__(self) -> str:
        return self.procedure

    @property
    def is_signature(self) -> bool:
        return self.procedure == self.entry.procedure


class Permit(models.Model):
    """Leave to move while blocked. It lifts no block."""

    SEAL = Seal("asset")

    class Purpose(models.TextChoices):
        RUNNING_IN = "running_in", _("Running-in")
        TRANSFER = "transfer", _("Empty transfer to the depot")
        OUT_OF_USE = "out_of_use", _("Secured out of use")

    asset = models.ForeignKey(Asset, models.PROTECT)
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    purpose = models.CharField(max_length=20, choices=Purpose)
    granted_at = models.DateTimeField()
    expires_at = models.DateTimeField()

    class Meta:
        app_label = "journal"

    def __str__(self) -> str:
        return str(self.get_purpose_display())


class Waiver(models.Model):
    """Lets a unit work for a time while a blocking period still has no figure."""

    SEAL = Seal("unit")
    SCOPE = Scope(unit="unit")

    unit = models.ForeignKey(Unit, models.PROTECT)
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    period = models.CharField(max_length=60)
    last_day = models.DateField()

    class Meta:
        app_label = "journal"

    def __str__(self) -> str:
        return self.period
