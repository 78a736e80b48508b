"""Who has been reminded. The tables stay in the app `deadlines`, by which backups name them."""

from django.db import models
from django.db.models import Q

from inspections.register.models import Person

WORK = "work"


class Reminder(models.Model):
    """Records that a person was told of one step of one deadline, so that they are told once."""

    source = models.CharField(max_length=20)  # WORK, "order", or the name of an Expiry
    row_id = models.BigIntegerField()
    cycle = models.CharField(max_length=80)
    step = models.CharField(max_length=20)
    person = models.ForeignKey(Person, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField()
    is_owed = models.BooleanField(default=True)  # until their next digest

    class Meta:
        app_label = "deadlines"
        constraints = [
            models.UniqueConstraint(
                fields=["source", "row_id", "cycle", "step", "person"], name="told_once"
            )
        ]
        indexes = [models.Index(fields=["person"], condition=Q(is_owed=True), name="to_digest")]

    def __str__(self) -> str:
        return self.step


class Heartbeat(models.Model):
    """When the reminder sweep last ran."""

    at = models.DateTimeField()
    expiries_at = models.DateTimeField()

    class Meta:
        app_label = "deadlines"

    def __str__(self) -> str:
        return self.at.isoformat()


class WorkerHeartbeat(models.Model):
    """When a worker last ran a task of this queue."""

    queue = models.CharField(primary_key=True, max_length=40)
    at = models.DateTimeField()

    class Meta:
        app_label = "deadlines"

    def __str__(self) -> str:
        return self.queue
