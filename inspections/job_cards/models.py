from django.db import models
from django.urls import reverse

from inspections.database.row_changes import Seal
from inspections.journal.models import Entry
from inspections.register.models import Unit
from inspections.register.models.base import Scope


class JobCard(models.Model):
    """One version of a unit's own card. Older ones stay, for work that is entered late."""

    SEAL = Seal("unit")
    SCOPE = Scope(unit="unit")

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    procedure = models.CharField(max_length=60)
    type = models.CharField(max_length=60, blank=True)  # with none, for every type
    operations = models.JSONField()  # with none, the unit has no such card any more
    is_required = models.BooleanField()
    since = models.DateTimeField()
    is_annulled = models.BooleanField(default=False)  # but kept, since a phone may have used it

    def __str__(self) -> str:
        return f"{self.procedure} {self.type}".strip()

    def get_absolute_url(self) -> str:
        return reverse("job-cards")
