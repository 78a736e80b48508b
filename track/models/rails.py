from django.db import models

from inspections.database.row_changes import Seal
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.register.models.base import Scope, Spanned


class LaidRail(Spanned):
    """A rail as it was laid. What is left of it today follows from the rails laid since."""

    SEAL = Seal("track")
    SCOPE = Scope(asset="track")

    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    side = models.CharField(max_length=10)
    rail_type = models.CharField(max_length=60)
    laid_at = models.DateTimeField(null=True)  # the start of the day, where only that is known
    marking = models.CharField(max_length=200, blank=True)
    welds = models.JSONField(default=list)  # their distances
    is_replacement = models.BooleanField(default=False)  # or else it is from the register

    def __str__(self) -> str:
        return f"{self.track} {self.side}"
