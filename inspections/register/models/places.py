from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from inspections.database.row_changes import Seal
from inspections.register.models.base import Identified, Scope, Searchable


class Unit(Searchable, Identified):
    """The metro itself, a service, a depot, a district or a shop."""

    SEAL = Seal("id", without=("match_key",))
    SCOPE = Scope(unit="")
    UNIQUE_WITHIN = ("parent_id",)

    name = models.CharField(_("name"), max_length=200)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, verbose_name=_("part of")
    )
    # The ids from the top down, as /1/4/9/, so that one prefix selects a whole branch.
    path = models.CharField(max_length=250, db_index=True, editable=False, blank=True)

    class Meta:
        verbose_name = _("unit")
        ordering = ["path"]

    def __str__(self) -> str:
        return self.name

    def contains(self, other: "Unit") -> bool:
        return other.path.startswith(self.path)

    @classmethod
    def head(cls) -> "Unit":
        return cls.objects.get(parent=None)


class Line(Searchable, Identified):
    SEAL = Seal("id", without=("match_key",))
    SCOPE = Scope()

    name = models.CharField(_("name"), max_length=200, unique=True)
    passport = models.JSONField(_("passport"), default=dict, blank=True)

    class Meta:
        verbose_name = _("line")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Station(Searchable, Identified):
    SEAL = Seal("id", without=("match_key",))
    SCOPE = Scope()
    UNIQUE_WITHIN = ("line_id",)

    name = models.CharField(_("name"), max_length=200)
    line = models.ForeignKey(Line, models.PROTECT, verbose_name=_("line"))

    class Meta:
        verbose_name = _("station")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["line", "name"], name="station_once")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        self.asset_set.exclude(station_name="").update(station_name=self.name)
