import re
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.imports import uploading
from inspections.imports.models import Import
from inspections.imports.summary import MODES
from inspections.journal.inputs import Authored
from inspections.register.models import Unit
from inspections.web.inputs import Input, ScopedKey


def choice(label: Any, choices: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(choices, label=label, required=False, allow_blank=True)


def text(label: Any, help_text: Any) -> serializers.CharField:
    return serializers.CharField(
        label=label, help_text=help_text, required=False, allow_blank=True, max_length=100
    )


class ImportInput(Authored):
    title, submit_label, done, write = _("Import a file"), _("Upload"), "", uploading.upload_import
    intro = _("Nothing changes until you have seen what the file would do, and apply it.")
    kind = serializers.CharField(max_length=20, style={"hidden": True})
    variant = serializers.CharField(
        label=_("Kind of asset or work"), max_length=60, required=False, allow_blank=True
    )
    unit = ScopedKey(
        queryset=Unit.objects.all(),
        label=_("Unit"),
        help_text=_("All that the file names must be in this unit, or in one below it."),
    )
    file = serializers.FileField(label=_("File"), help_text=_("CSV, TSV, xlsx, xls or ods."))


class SettlingInput(Input):
    title, submit_label, done = _("Check the columns"), _("Check the file"), ""
    mode = choice(_("These readings are"), list(MODES.items()))
    sheet = text(_("Sheet"), _("Leave empty to have it guessed."))
    header = text(_("Rows of the header"), _("Such as 3, or 3-4; or 0 if there is none."))
    encoding = text(_("Encoding"), _("Such as utf-8, windows-1251, koi8-u or cp866."))
    date_order = choice(
        _("02/05/2026 means"), [("day-first", _("2 May")), ("month-first", _("5 February"))]
    )
    decimal_mark = choice(
        _("The decimal mark is"), [("comma", _("a comma")), ("point", _("a point"))]
    )
    columns = serializers.DictField(
        child=serializers.IntegerField(min_value=0),
        required=False,
        help_text="By key: the column's index, from 0.",
    )
    fixed = serializers.DictField(
        child=serializers.CharField(max_length=200, allow_blank=True),
        required=False,
        help_text="By key: a value for every row.",
    )

    def validate_header(self, typed: str) -> list[int] | None:
        if (found := re.fullmatch(r"(?:([0-9]{1,4})(?: ?[-–,] ?([0-9]{1,4}))?)?", typed)) is None:
            raise serializers.ValidationError(str(self.fields["header"].help_text))
        return sorted({int(n) for n in found.groups() if n} - {0}) if typed else None

    def create(self, validated_data: dict[str, Any]) -> Import:
        chosen = {key: validated_data.pop(key, {}) for key in ("columns", "fixed")}
        return uploading.settle_import(
            job=self.target, options=validated_data, **chosen, author=self.person, now=self.now
        )


class ApplyingInput(Input):
    title = _("Apply")

    def create(self, validated_data: dict[str, Any]) -> Import:
        return uploading.apply_import(job=self.target, author=self.person)
