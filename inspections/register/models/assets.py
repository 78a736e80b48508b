from collections.abc import Iterable
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.database.queries import prepared
from inspections.database.row_changes import Seal
from inspections.database.rows import QuickJSONField
from inspections.register.models.base import Approvable, Identified, Scope, Searchable, Spanned
from inspections.register.models.places import Line, Station, Unit
from inspections.rules.names import fold

# Each station numbers these from 1, so the station is a part of the name.
NUMBERED_AT_STATION = ("escalator",)


class AssetQuerySet(models.QuerySet["Asset"]):
    def trees(self, assets: Iterable["Asset"]) -> dict[int, "Asset"]:
        """Every asset in the same trees as these, by id, linked to its parent and its parts."""
        heads = {asset.id: asset.head_id or asset.id for asset in assets}
        while True:
            found = {asset.id: asset for asset in _members(heads=set(heads.values()))}
            now = {id_: found[id_].head_id or id_ for id_ in heads if id_ in found}
            if now == heads and not any(found[head].head_id for head in heads.values()):
                return _linked(found)
            # One has been fitted or removed since the caller read it.
            fresh = self.filter(id__in=list(heads)).values_list("id", "head")
            heads = {id_: head or id_ for id_, head in fresh}

    def in_its_tree(self, asset: "Asset") -> "Asset":
        return self.trees([asset])[asset.id]


class Asset(Searchable, Identified, Spanned):
    """Anything that is inspected. A fitted part shares the unit and line of its parent.

    A long one, such as a track, has a span: its periods are then met stretch by stretch.
    """

    SEAL = Seal("id", without=("match_key", "station_name"))
    SCOPE = Scope(asset="")
    SEARCHED = ("number", "name")
    KNOWN_BY, UNIQUE_WITHIN = "number", ("kind",)
    TAKEN = _("An asset of this kind already has this number.")

    class Status(models.TextChoices):
        IN_SERVICE = "in_service", _("In service")
        STORED = "stored", _("Stored")
        SCRAPPED = "scrapped", _("Scrapped")

    kind = models.CharField(_("kind"), max_length=60)
    number = models.CharField(_("number"), max_length=60)
    number_key = models.TextField(editable=False, blank=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    unit = models.ForeignKey(Unit, models.PROTECT, verbose_name=_("unit"))
    line = models.ForeignKey(Line, models.PROTECT, null=True, blank=True, verbose_name=_("line"))
    station = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, verbose_name=_("station")
    )
    # Only where the number needs it. Kept here, so that a list's labels take no query each.
    station_name = models.CharField(max_length=200, blank=True, editable=False)
    responsible = models.ForeignKey(
        "Person",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("responsible person"),
        help_text=_("Reminded first. If empty, the nearest supervisors are."),
    )
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.IN_SERVICE)
    passport = QuickJSONField(_("passport"), default=dict, blank=True)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("fitted to")
    )
    position = models.PositiveSmallIntegerField(_("position"), null=True, blank=True)
    # The top of the tree, such as a wheelset's train, so that one query loads a whole train.
    head = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="+")
    # The positions from which a component was taken, and which are empty still: "61 92".
    vacated = models.CharField(max_length=300, blank=True, editable=False)

    objects = AssetQuerySet.as_manager()
    fitted: list["Asset"]  # set by AssetQuerySet.trees

    class Meta:
        verbose_name = _("asset")
        ordering = ["kind", "number"]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "number_key"],
                condition=~Q(kind__in=NUMBERED_AT_STATION) | Q(station=None),
                name="asset_number_once",
            ),
            models.UniqueConstraint(
                fields=["kind", "number_key", "station"], name="asset_number_once_at_a_station"
            ),
            models.UniqueConstraint(fields=["parent", "position"], name="one_part_to_a_position"),
            models.CheckConstraint(
                condition=Q(parent=None, position=None, head=None)
                | Q(parent__isnull=False, position__isnull=False, head__isnull=False),
                name="a_part_has_a_position",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.number_key = fold(self.number)
        self.station_name = (
            self.station.name if self.is_numbered_at_station and self.station else ""
        )
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("asset", args=[self.id])

    @property
    def is_numbered_at_station(self) -> bool:
        return self.kind in NUMBERED_AT_STATION

    def identity(self) -> dict[str, Any]:
        at_station = {"station_id": self.station_id} if self.is_numbered_at_station else {}
        return super().identity() | at_station

    def clean(self) -> None:
        super().clean()
        if self.station and self.station.line_id != self.line_id:
            raise ValidationError({"station": _("This station is not on the chosen line.")})

    def parents(self) -> list["Asset"]:
        return [self.parent, *self.parent.parents()] if self.parent else []

    def with_parts(self) -> list["Asset"]:
        members = [self]
        for part in self.fitted:
            members += part.with_parts() if part.fitted else (part,)
        return members


@prepared
def _members(heads: set[int]) -> AssetQuerySet:
    rows = Asset.objects.filter(Q(id__among=heads) | Q(head__among=heads))
    return rows.order_by("position", "id")


@prepared
def _units(ids: set[int]) -> models.QuerySet[Unit]:
    return Unit.objects.filter(id__among=ids).order_by()


@prepared
def _lines(ids: set[int]) -> models.QuerySet[Line]:
    return Line.objects.filter(id__among=ids).order_by()


def _linked(found: dict[int, Asset]) -> dict[int, Asset]:
    assets = found.values()
    units = {unit.id: unit for unit in _units(ids={asset.unit_id for asset in assets})}
    on_lines = {asset.line_id for asset in assets if asset.line_id}
    lines = {line.id: line for line in _lines(ids=on_lines)} if on_lines else {}
    for asset in assets:
        asset.fitted = []
    for asset in assets:
        # Not by assignment, whose checks would take a board longer than its query.
        own = vars(asset)
        known: dict[str, Any] = {"unit": units[own["unit_id"]], "line": lines.get(own["line_id"])}
        if parent := own["parent_id"] and found[own["parent_id"]]:
            known["parent"], known["head"] = parent, found[own["head_id"]]
            parent.fitted.append(asset)
        asset._state.fields_cache = known
    return found


class Instrument(Searchable, Approvable):
    SEAL = Seal("id")
    SCOPE = Scope(unit="unit")
    SEARCHED = ("name", "number")

    kind = models.CharField(_("kind"), max_length=60)
    name = models.CharField(_("name"), max_length=200)
    number = models.CharField(_("number"), max_length=60)
    unit = models.ForeignKey(Unit, models.PROTECT, verbose_name=_("unit"))
    calibrated_on = models.DateField(_("calibrated on"))
    calibrated_until = models.DateField(_("valid through"))
    in_use = models.BooleanField(_("in use"), default=True)
    withdrawn_at = models.DateTimeField(null=True, editable=False)  # work from before still counts

    class Meta:
        verbose_name = _("instrument")
        ordering = ["name", "number"]

    def __str__(self) -> str:
        return f"{self.name} № {self.number}"

    def clean(self) -> None:
        start, end = self.calibrated_on, self.calibrated_until
        if start and end and end < start:
            raise ValidationError({"calibrated_until": _("The end is before the start.")})

    def is_calibrated_on(self, day: date) -> bool:
        return self.calibrated_on <= day <= self.calibrated_until and not self.awaits_signature
