from django.db import models
from django.db.models import Q

from inspections.register.models import Person, Unit
from inspections.register.models.base import Scope


class Draft(models.Model):
    """A request to draft a month, which a worker carries out."""

    SCOPE = Scope(unit="unit")

    class State(models.TextChoices):
        WAITING = "waiting"
        READY = "ready"
        FAILED = "failed"

    uuid = models.UUIDField(unique=True)
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    month = models.DateField()
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    percent = models.PositiveSmallIntegerField(default=0)
    misfits = models.JSONField(default=list)  # as `drafting.Unplaced`
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["next_attempt_at"], condition=Q(state="waiting"), name="to_draft")
        ]

    def __str__(self) -> str:
        return f"{self.unit} {self.month:%Y-%m}"
