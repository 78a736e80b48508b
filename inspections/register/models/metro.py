import json
from copy import copy
from datetime import time
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from inspections.database.append_only import AppendOnly
from inspections.database.queries import prepared
from inspections.database.row_changes import Seal
from inspections.rules.periods import Calendar
from inspections.rules.rulebook import Rulebook

_rulebooks: dict[str, Rulebook] = {}


def rulebook_of(digest: str) -> Rulebook:
    """An edition never changes, so each process builds it once."""
    if digest not in _rulebooks:
        _rulebooks[digest] = Rulebook(json.loads(Edition.objects.get(pk=digest).content))
    return _rulebooks[digest]


class Edition(AppendOnly):
    """A rulebook as it stood, whole, so that old entries keep their labels and limits."""

    digest = models.CharField(primary_key=True, max_length=64)
    # Text, since PostgreSQL's JSON type would lose the order of readings and checks.
    content = models.TextField()

    def __str__(self) -> str:
        return self.digest[:12]


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(_("Unknown time zone. Use a name such as Europe/Kyiv."))


class Metro(models.Model):
    """The one operator that this installation serves."""

    SEAL = Seal("id")

    name = models.CharField(_("name"), max_length=200)
    time_zone = models.CharField(_("time zone"), max_length=60, validators=[validate_time_zone])
    language = models.CharField(_("language of acts"), max_length=2, choices=settings.LANGUAGES)
    day_starts_at = models.TimeField(
        _("the operating day starts at"),
        default=time(3),
        help_text=_("An hour in the night break. Daily checks lapse then."),
    )
    edition = models.ForeignKey(Edition, models.PROTECT, editable=False, verbose_name=_("Rules"))
    # What the edition was made from: see register.editions.Origin.
    rulebook_origin = models.JSONField(editable=False)
    is_demo = models.BooleanField(default=False, editable=False)

    awaiting: Any = None  # after a write: the entry that awaits a second signature

    class Meta:
        verbose_name = _("metro")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_metro")]

    def __str__(self) -> str:
        return self.name

    @property
    def rulebook(self) -> Rulebook:
        return rulebook_of(self.edition_id)

    def under(self, rulebook: Rulebook) -> "Metro":
        """A copy with those rules in force, to see what they would do. Never save it."""
        trial = copy(self)
        trial.edition_id = digest = rulebook.digest
        _rulebooks.setdefault(digest, rulebook)
        return trial

    @property
    def calendar(self) -> Calendar:
        return Calendar(ZoneInfo(self.time_zone), self.day_starts_at)


@prepared
def _metros() -> models.QuerySet[Metro]:
    return Metro.objects.all()


def the_metro() -> Metro | None:
    return next(iter(_metros()), None)
