from dataclasses import dataclass
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from inspections.database.rows import QuickToLoad
from inspections.rules.names import fold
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
