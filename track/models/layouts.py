from django.db import models
from django.db.models import Q

from inspections.database.row_changes import Seal
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.register.models.base import Scope, Spanned


class LayoutVersion(models.Model):
    """When a signed layout was in force. The layout itself is in its entry, under the hash."""

    SEAL = Seal("track")
    SCOPE = Scope(asset="track")

    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    since = models.DateTimeField()
    until = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["track"], condition=Q(until=None), name="one_layout")
        ]

    def __str__(self) -> str:
        return str(self.entry)


class Placing(Spanned):
    """Where the layout in force puts a turnout or a structure."""

    SEAL = Seal("track")

    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="placings")

    def __str__(self) -> str:
        return str(self.asset)
