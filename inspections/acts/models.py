from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.database.append_only import AppendOnly
from inspections.defects.models import Finding
from inspections.journal.models import Entry, Journal, Signature
from inspections.journal.models.entries import VOID
from inspections.register.models import Asset
from inspections.register.models.base import Scope


class ActQuerySet(models.QuerySet["Act"]):
    def with_state(self) -> "ActQuerySet":
        # A failing correction counts even when it is rejected, until its defects are voided.
        found = Finding.objects.filter(entry=models.OuterRef("pk"))
        fails = models.Q(verdict="unfit") & models.Exists(
            found.exclude(defect__closed_by__kind=VOID)
        )
        rejected = Signature.objects.filter(
            entry=models.OuterRef("pk"), meaning=Signature.Meaning.REJECTED
        )
        corrections = Entry.objects.filter(
            ~models.Exists(rejected) | fails | models.Q(complete=False),
            corrects__acts=models.OuterRef("pk"),
        )
        return self.select_related("file", "superseded_by").annotate(
            is_questioned=models.Exists(corrections)
        )


class Act(AppendOnly):
    SCOPE = Scope(asset="assets", unit="journal__unit")

    class State(models.TextChoices):
        CURRENT = "current", _("Current")
        QUESTIONED = "questioned", _("Under correction")
        SUPERSEDED = "superseded", _("Superseded")

    uuid = models.UUIDField(default=uuid4, unique=True)  # unguessable: the QR code holds it
    number = models.PositiveBigIntegerField(unique=True)
    journal = models.ForeignKey(Journal, models.PROTECT, related_name="+")
    sheet = models.UUIDField(db_index=True)
    asset = models.ForeignKey(Asset, models.PROTECT, null=True)  # the first of `assets`
    assets = models.ManyToManyField(Asset, related_name="+")
    entries = models.ManyToManyField(Entry, related_name="acts")
    issued_at = models.DateTimeField()
    content = models.JSONField()  # every word that it prints
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="superseded_by"
    )

    objects = ActQuerySet.as_manager()
    is_questioned: bool  # set by ActQuerySet.with_state

    def __str__(self) -> str:
        return f"№ {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("act", args=[self.uuid])

    @property
    def state(self) -> "Act.State":
        if hasattr(self, "superseded_by"):
            return self.State.SUPERSEDED
        return self.State.QUESTIONED if self.is_questioned else self.State.CURRENT


class ActFile(AppendOnly):
    """The PDF, as first rendered."""

    act = models.OneToOneField(Act, models.PROTECT, related_name="file")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.name


class Owed(models.Model):
    """The queue of acts to render."""

    act = models.OneToOneField(Act, models.PROTECT, primary_key=True, related_name="+")
    next_attempt_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.act)
