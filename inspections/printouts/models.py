from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.register.models import Person
from inspections.register.models.base import Scope


class Printout(models.Model):
    """Only the person who asked for it sees it, since it holds what they may see."""

    SCOPE = Scope()

    class State(models.TextChoices):
        WAITING = "waiting", _("Being made")
        READY = "ready", _("Ready")
        FAILED = "failed", _("Not made")

    uuid = models.UUIDField(unique=True)
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20)
    terms = models.JSONField()
    title = models.TextField()
    language = models.CharField(max_length=2)
    requested_at = models.DateTimeField(db_index=True)
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField()
    pdf = models.BinaryField(default=b"")  # empty if it has parts
    percent = models.PositiveSmallIntegerField(default=0, db_default=0)
    # Where a long book goes on from: its `Bookmark` and `JoinedPdf` after the last whole batch.
    bookmark = models.JSONField(null=True)
    joined = models.JSONField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["next_attempt_at"], condition=Q(state="waiting"), name="to_print")
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("printout", args=[self.uuid])


class PrintoutPart(models.Model):
    """A stretch of a long print's bytes. In order, the parts are one PDF."""

    printout = models.ForeignKey(Printout, models.CASCADE, related_name="parts", db_index=False)
    start = models.PositiveBigIntegerField()  # in the file
    content = models.BinaryField()
    index = models.BinaryField(default=b"")  # what the file's ending must say of this part

    class Meta:
        constraints = [models.UniqueConstraint(fields=["printout", "start"], name="printed_once")]

    def __str__(self) -> str:
        return f"{self.printout_id}: {self.start}"
