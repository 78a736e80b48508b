from dataclasses import dataclass
from typing import Any, ClassVar

from django.db import models

from inspections.rules.names import fold


@dataclass(frozen=True)
class Scope:
    """The lookups from a model to the asset, or else the unit, that decides who sees a row.

    A model that names neither is seen by everyone who holds a post.
    """

    asset: str | None = None
    unit: str | None = None


class Searchable(models.Model):
    """Keeps a folded copy of its names, since SQLite's LIKE folds only ASCII."""

    SEARCHED: ClassVar[tuple[str, ...]] = ("name",)

    search_key = models.TextField(editable=False, blank=True)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_key = fold(" ".join(getattr(self, name) for name in self.SEARCHED))
        super().save(*args, **kwargs)
