from dataclasses import dataclass
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from inspections.database.rows import QuickToLoad
from inspections.rules.names import fold, match_key
from inspections.rules.spans import Span


@dataclass(frozen=True)
class Scope:
    """The lookups from a model to the asset, or else the unit, that decides who sees a row.

    A model that names neither is seen by everyone who holds a post.
    """

    asset: str | None = None
    unit: str | None = None


class Searchable(QuickToLoad):
    """Keeps a folded copy of its names, since SQLite's LIKE folds only ASCII."""

    SEARCHED: ClassVar[tuple[str, ...]] = ("name",)

    search_key = models.TextField(editable=False, blank=True)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_key = fold(" ".join(getattr(self, name) for name in self.SEARCHED))
        super().save(*args, **kwargs)


class Identified(models.Model):
    """Known by one name, however it is spelt. See `inspections.register.identity`."""

    KNOWN_BY: ClassVar[str] = "name"
    # The fields that say among which others the name must be its own.
    UNIQUE_WITHIN: ClassVar[tuple[str, ...]] = ()
    TAKEN: ClassVar[Any] = _("“%(name)s” is already there.")

    match_key = models.TextField(editable=False, blank=True, db_index=True)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.match_key = match_key(getattr(self, self.KNOWN_BY))
        super().save(*args, **kwargs)

    def identity(self) -> dict[str, Any]:
        """The lookups that only this row may answer to."""
        within = {name: getattr(self, name) for name in self.UNIQUE_WITHIN}
        return {"match_key": match_key(getattr(self, self.KNOWN_BY) or ""), **within}

    def clean(self) -> None:
        """Twins that an older release let in may stay as they are. No new one is made."""
        same = list(type(self)._default_manager.filter(**self.identity()))
        typed = fold(getattr(self, self.KNOWN_BY) or "")
        as_stored = [fold(getattr(row, self.KNOWN_BY)) for row in same if row == self]
        if as_stored != [typed] and (twin := next((row for row in same if row != self), None)):
            message = self.TAKEN % {"name": getattr(twin, self.KNOWN_BY)}
            raise ValidationError({self.KNOWN_BY: message})


class Approvable(models.Model):
    """A record that a change by one person must not make usable. See `inspections.approvals`."""

    awaits_signature = models.BooleanField(_("awaits a signature"), default=False, editable=False)

    awaiting: Any = None  # after a write: the entry that awaits that signature

    class Meta:
        abstract = True


class Spanned(QuickToLoad):
    """May lie along a long asset, at distances from its chainage's zero."""

    start_mm = models.BigIntegerField(null=True, editable=False)
    end_mm = models.BigIntegerField(null=True, editable=False)

    class Meta:
        abstract = True

    @staticmethod
    def at(span: Span | None) -> dict[str, Any]:
        """The fields of a new row."""
        return {"start_mm": span.start, "end_mm": span.end} if span else {}

    @property
    def span(self) -> Span | None:
        if self.start_mm is None or self.end_mm is None:
            return None
        return Span(self.start_mm, self.end_mm)

    @span.setter
    def span(self, span: Span | None) -> None:
        self.start_mm, self.end_mm = span or (None, None)
