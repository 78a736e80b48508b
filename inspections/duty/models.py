from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from inspections.database.row_changes import Seal
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.register.models.base import Scope


class OutageQuerySet(models.QuerySet["Outage"]):
    def in_force(self) -> "OutageQuerySet":
        return self.open().filter(began_at__isnull=False)

    def open(self) -> "OutageQuerySet":
        """In force, or awaiting consent."""
        asked = Q(began_at__isnull=False) | Q(entry__pending__isnull=False)
        return self.filter(asked, ended_at=None).exclude(asset__status=Asset.Status.SCRAPPED)


class Outage(models.Model):
    """A time out of use. Its entry holds the asset back, and only its `ending` lifts that."""

    SEAL = Seal("asset")
    SCOPE = Scope(asset="asset")

    class State(models.TextChoices):
        REQUESTED = "requested", _("Awaiting consent")
        REJECTED = "rejected", _("Rejected")
        OUT_OF_USE = "out_of_use", _("Out of use")
        ENDING = "ending", _("Out of use, return awaits signature")
        ENDED = "ended", _("Back in use")

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="outage")
    began_at = models.DateTimeField(null=True)
    ending = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")  # the latest
    ended_at = models.DateTimeField(null=True)

    objects = OutageQuerySet.as_manager()

    def __str__(self) -> str:
        return str(self.entry)

    def get_absolute_url(self) -> str:
        return self.entry.get_absolute_url()

    @property
    def state(self) -> "Outage.State":
        if self.began_at is None:
            return self.State.REQUESTED if self.entry.next_role else self.State.REJECTED
        if self.ended_at:
            return self.State.ENDED
        is_ending = self.ending and self.ending.next_role
        return self.State.ENDING if is_ending else self.State.OUT_OF_USE


OUTAGES = Outage.objects.select_related(
    "asset__unit", "asset__station", "entry__pending", "ending__pending"
)
