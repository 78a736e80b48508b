from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.journal.inputs import Authored
from inspections.register.models import Asset, Instrument
from inspections.rules.schema import Right
from inspections.web.inputs import Input, Moment, Number, ScopedKey, ScopedUUID, long_text
from track.keys import TRACK
from track.models import Recording
from track.recordings import uploading

ENCODINGS = ("utf-8", "utf-16", "windows-1251", "koi8-u", "cp866", "windows-1252", "gbk")
UNITS = [("mm", _("millimetres")), ("0.1mm", _("tenths of a millimetre"))]
UNITS += [("cm", _("centimetres")), ("m", _("metres"))]


def text(label: Any, **kwargs: Any) -> serializers.CharField:
    return serializers.CharField(
        label=label, max_length=110, required=False, allow_blank=True, **kwargs
    )


def encoding() -> serializers.CharField:
    hint = _("If empty, it is told from the file, or taken from the instrument’s profile.")
    return serializers.CharField(
        label=_("Encoding"), max_length=40, required=False, allow_blank=True, help_text=hint
    )


def sheet() -> serializers.CharField:
    hint = _("Only for a workbook with several.")
    return serializers.CharField(
        label=_("Sheet"), max_length=100, required=False, allow_blank=True, help_text=hint
    )


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "number"}]})
class FigureOrWord(serializers.CharField):
    pass


class UploadInput(Authored):
    title, right, write = _("Upload a recording"), Right.RECORD, uploading.upload_recording
    intro = _("A measuring trolley’s or recording car’s CSV or Excel file.")
    submit_label, done = _("Upload"), ""
    track = ScopedKey(queryset=Asset.objects.filter(kind=TRACK), label=_("Track"))
    instrument = ScopedKey(
        queryset=Instrument.objects.filter(kind=uploading.RECORDER), label=_("Instrument")
    )
    file = serializers.FileField(label=_("File"))
    measured_at = Moment(
        label=_("Measured at"),
        required=False,
        allow_null=True,
        help_text=_("When the run was made. Without it, the recording clears nothing."),
    )
    encoding, sheet = encoding(), sheet()
    choose_columns = serializers.BooleanField(
        label=_("Choose the columns anew, rather than by the instrument’s profile"), required=False
    )
    remark = long_text(_("Note"), required=False, allow_blank=True)
    run = serializers.CharField(
        max_length=10,
        required=False,
        allow_blank=True,
        style={"hidden": True},
        help_text="Of several in the file: its number; `all`; or `ask`, if they overlap.",
    )
    in_place_of = ScopedUUID(
        queryset=Recording.objects.defer("report"),
        required=False,
        allow_null=True,
        style={"hidden": True},
        help_text="A refused recording whose columns this file is read with.",
    )


class Answer(Input):
    right, submit_label, done = Right.RECORD, _("Read the file"), ""
    write: Any

    def create(self, validated_data: dict[str, Any]) -> Any:
        given = {"recording": self.target, "author": self.person, "now": self.now}
        return type(self).write(**given, **validated_data)


class FormatInput(Answer):
    title, write = _("Encoding and sheet"), uploading.settle_format
    encoding, sheet = encoding(), sheet()


class ColumnsInput(Answer):
    title, write = _("Which column holds what"), uploading.settle_columns
    intro = _("This is kept as the instrument’s profile, so its next file needs no answers.")
    kilometres = text(
        _("Kilometres"),
        help_text=_("Numbers, or whole places such as 130+0100.25."),
        style={"heading": _("Chainage")},
    )
    pickets = text(_("Pickets"), help_text=_("Numbers, or whole places such as ПК 123+45,6."))
    metres = text(_("Metres"), help_text=_("Past the kilometre or picket; or alone, from ПК 0."))
    gauge = text(_("Gauge"), style={"heading": _("Channels")})
    cant = text(_("Cant"))
    level_left, level_right = text(_("Level, left rail")), text(_("Level, right rail"))
    alignment_left = text(_("Alignment, left rail"))
    alignment_right = text(_("Alignment, right rail"))
    gauge_as = serializers.ChoiceField(
        [
            ("value", _("the gauge itself")),
            ("deviation", _("a deviation from a fixed figure")),
            ("design_deviation", _("a deviation from the design")),
        ],
        label=_("Gauge is given as"),
        default="value",
        style={"heading": _("Units and signs")},
    )
    gauge_base_mm = Number(label=_("The fixed figure, mm"), required=False, allow_null=True)
    gauge_unit = serializers.ChoiceField(UNITS, label=_("Gauge is in"), default="mm")
    unit = serializers.ChoiceField(UNITS, label=_("Other channels are in"), default="mm")
    cant_positive = serializers.ChoiceField(
        [("left", _("the left rail is higher")), ("right", _("the right rail is higher"))],
        label=_("Cant is positive when"),
        default="left",
    )
    facing = serializers.ChoiceField(
        [("chainage", _("facing rising chainage")), ("travel", _("facing the way it moved"))],
        label=_("Left and right are taken"),
        default="chainage",
    )
    no_reading = FigureOrWord(
        label=_("Value written for a dropout"),
        help_text=_("Such as −999, or a word such as inv. An empty cell is a dropout anyway."),
        max_length=40,
        required=False,
        allow_blank=True,
        allow_null=True,
    )
    run = text(_("Run of the file"), help_text=_("Only for a file that holds several."))
