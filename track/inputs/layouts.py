from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored
from inspections.register.models import Asset, Station
from inspections.rules.schema import Right
from inspections.web.inputs import Input, Number, Rows, ScopedKey, long_text
from track.keys import PLACEABLE
from track.layout_changes import ELEMENTS, propose_layout

MOST_ROWS = 1_500


def place(label: Any, **kwargs: Any) -> serializers.CharField:
    return serializers.CharField(label=label, max_length=200, **kwargs)


def optional(label: Any) -> Number:
    return Number(label=label, required=False, allow_null=True)


def rows(child: Input, label: Any, help_text: Any) -> Rows:
    return Rows(child=child, label=label, help_text=help_text, required=False, max_length=MOST_ROWS)


class PicketRow(Input):
    picket = serializers.IntegerField(label=_("Picket"), min_value=0, max_value=99_998)
    length_m = Number(label=_("Length, m"))


class SectionRow(Input):
    start, end = place(_("Start")), place(_("End"))
    station = ScopedKey(
        queryset=Station.objects.all(), label=_("Station"), required=False, allow_null=True
    )
    name = place(_("Or a name"), required=False, allow_blank=True)
    setting = serializers.ChoiceField(
        [("tunnel", _("in a tunnel")), ("surface", _("on the surface"))],
        label=_("If unlike the track"),
        required=False,
        allow_blank=True,
    )


class AssetRow(Input):
    asset = ScopedKey(queryset=Asset.objects.filter(kind__in=PLACEABLE), label=_("Asset"))
    start, end = place(_("Start")), place(_("End"), required=False, allow_blank=True)


class ElementRow(Input):
    kind = serializers.ChoiceField(list(ELEMENTS.items()), label=_("Element"))
    start, end = place(_("Start")), place(_("End"))
    radius_m, cant_mm = optional(_("Radius, m")), optional(_("Cant, mm"))
    nominal_gauge_mm = optional(_("Older nominal gauge, mm"))
    cant_permit = serializers.BooleanField(label=_("Cant permit"), required=False)


class LayoutInput(Authored):
    title, right = _("Change the layout"), Right.REGISTER
    intro = _("The design gives the limits, so a second person signs it. To drop a row, empty it.")
    submit_label = _("Propose")
    write, target_as = propose_layout, "track"
    start = place(_("The track begins at"), help_text=_("Such as ПК 123+45,6"))
    end = place(_("The track ends at"))
    pickets = rows(
        PicketRow(),
        _("Pickets that are not 100 m long"),
        _("Picket 12 runs from ПК 12 to ПК 13. Its length is fixed once records lie past it."),
    )
    sections = rows(
        SectionRow(),
        _("Stations and sections"),
        _("What lies between two stations becomes a section by itself."),
    )
    assets = rows(
        AssetRow(),
        _("Turnouts and structures"),
        _("A turnout or tunnel that is on no track counts against every section of its line."),
    )
    design = rows(
        ElementRow(),
        _("Design geometry"),
        _(
            "Cant is positive when the left rail, facing rising chainage, is higher. "
            "A transition runs from one neighbour’s values to the other’s."
        ),
    )
    reason = long_text(_("Reason"))
