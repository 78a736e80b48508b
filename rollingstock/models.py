from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from inspections.deadlines.models import Run
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.register.models.base import Scope

TRAIN = "train"


def _is_planned() -> models.Exists:
    """The real hours and distance have not been entered yet."""
    return models.Exists(Run.objects.filter(entry=models.OuterRef("entry")))


class ReleaseQuerySet(models.QuerySet["Release"]):
    def with_plan(self) -> "ReleaseQuerySet":
        return self.annotate(is_planned=_is_planned())

    def planned(self) -> "ReleaseQuerySet":
        return self.filter(_is_planned())


class Release(models.Model):
    """A signed release. The train is ready while this is live and nothing blocks it."""

    SCOPE = Scope(asset="train")

    class Lapse(models.TextChoices):
        BLOCKED = "blocked", _("Something blocked the train.")
        REFORMED = "reformed", _("Its cars or wheelsets changed.")
        RETURNED = "returned", _("The train came back, and its run was entered.")

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="release")
    train = models.ForeignKey(Asset, models.PROTECT)
    valid_until = models.DateTimeField()
    # So that a release does not come back to life when the block is cleared.
    lapsed_at = models.DateTimeField(null=True)
    lapse = models.CharField(max_length=20, choices=Lapse, blank=True)

    objects = ReleaseQuerySet.as_manager()
    is_planned: bool  # set by ReleaseQuerySet.with_plan

    class Meta:
        indexes = [
            models.Index(fields=["train", "valid_until"], condition=Q(lapsed_at=None), name="live")
        ]

    def __str__(self) -> str:
        return str(self.entry)
