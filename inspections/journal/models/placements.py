from datetime import datetime

from django.db import models
from django.db.models import F, Q

from inspections.database.row_changes import Seal
from inspections.journal.models.entries import Entry
from inspections.register.models import Asset


class PlacementQuerySet(models.QuerySet["Placement"]):
    def at(self, moment: datetime | F) -> "PlacementQuerySet":
        return self.filter(Q(removed_at=None) | Q(removed_at__gt=moment), fitted_at__lte=moment)

    def dated_back(self) -> "PlacementQuerySet":
        """Those that begin or end before the entry that says so was recorded."""
        return self.filter(
            Q(fitted_at__lt=F("fitted_by__recorded_at"))
            | Q(removed_at__lt=F("removed_by__recorded_at"))
        )


class Placement(models.Model):
    """A part's stay in one position, from the moment of fitting up to that of removal."""

    SEAL = Seal("parent")

    part = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    parent = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    position = models.PositiveSmallIntegerField()
    fitted_at = models.DateTimeField()
    fitted_by = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    removed_at = models.DateTimeField(null=True)
    removed_by = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")

    objects = PlacementQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["part"], condition=Q(removed_at=None), name="never_in_two_places"
            ),
            models.UniqueConstraint(
                fields=["parent", "position"], condition=Q(removed_at=None), name="never_shared"
            ),
            models.CheckConstraint(
                condition=Q(removed_at=None) | Q(removed_at__gte=F("fitted_at")),
                name="removed_after_fitting",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.part} in {self.parent}"
