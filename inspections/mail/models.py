"""The outbox. Its tables stay in the app `deadlines`, by which backups name them."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from inspections.register.models import Person
from inspections.register.models.base import Scope


class Message(models.Model):
    """Mail that is owed, written in the same transaction as its cause."""

    SCOPE = Scope(unit="person__unit")

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")

    message_id = models.CharField(max_length=200, unique=True)
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")
    address = models.EmailField()
    subject = models.TextField()
    text = models.TextField()
    html = models.TextField()
    has_reset_link = models.BooleanField(default=False)  # see outbox.RESET_LINK
    created_at = models.DateTimeField(db_index=True)
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    tries = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(null=True)

    class Meta:
        app_label = "deadlines"
        indexes = [
            models.Index(
                fields=["next_attempt_at"], condition=~Q(next_attempt_at=None), name="to_send"
            )
        ]

    def __str__(self) -> str:
        return self.subject


class Attempt(models.Model):
    class Outcome(models.TextChoices):
        UNKNOWN = "unknown", _("No answer yet")  # or the worker died
        SENT = "sent", _("Sent")
        UNREACHABLE = "unreachable", _("The mail server is not available")
        DEFERRED = "deferred", _("Refused for now")
        REFUSED = "refused", _("Refused for good")

    message = models.ForeignKey(Message, models.CASCADE, related_name="attempts")
    at = models.DateTimeField()
    outcome = models.CharField(max_length=20, choices=Outcome, default=Outcome.UNKNOWN)
    reply = models.TextField(blank=True)

    class Meta:
        app_label = "deadlines"
        ordering = ["id"]

    def __str__(self) -> str:
        return self.outcome
