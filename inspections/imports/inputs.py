import re
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.imports import uploading
from inspections.imports.models import Import
from inspections.imports.summary import MODES
from inspections.imports.taking_back import ask_to_take_back
from inspections.journal.inputs import Authored
from inspections.logins.credentials import confirm
from inspections.register.models import Unit
from inspections.rules.schema import Right
from inspections.tables.limits import MAX_COLUMNS
from inspections.tables.reading import DEEPEST_HEADER
from inspections.web.inputs import Input, ScopedKey, long_text, secret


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
    sheet = text(_("Sheet"), _("Leave empty to have it guessed, or type * for all."))
    header = text(_("Rows of the header"), _("Such as 3, or 3-4; or 0 if there is none."))
    encoding = text(_("Encoding"), _("Such as utf-8, windows-1251, koi8-u or cp866."))
    date_order = choice(
        _("02/05/2026 means"), [("day-first", _("2 May")), ("month-first", _("5 February"))]
    )
    decimal_mark = choice(
        _("The decimal mark is"), [("comma", _("a comma")), ("point", _("a point"))]
    )
    shape = choice(
        _("Reshaping"),
        [("reshape", _("as the file needs")), ("as-is", _("none: a row is a record"))],
    )
    month = text(_("Month"), _("If days run across the columns. Such as 12.2026."))
    sides = choice(
        _("29/28,5 means"),
        [("left-right", _("left, then right")), ("right-left", _("right, then left"))],
    )
    blanks = choice(
        _("A blank asset, place or date"),
        [("as-above", _("repeats the one above")), ("empty", _("is not given"))],
    )
    unused = serializers.ListField(
        child=serializers.IntegerField(min_value=0),
        required=False,
        max_length=MAX_COLUMNS,
        help_text="The indexes of the columns in `preview.questions` that are to be left unused.",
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
        rows = sorted({int(n) for n in found.groups() if n} - {0})
        is_range = len(rows) == 2 and "," not in typed and rows[1] - rows[0] < DEEPEST_HEADER
        return (list(range(rows[0], rows[1] + 1)) if is_range else rows) if typed else None

    def create(self, validated_data: dict[str, Any]) -> Import:
        chosen = {key: validated_data.pop(key, {}) for key in ("columns", "fixed")}
        return uploading.settle_import(
            job=self.target, options=validated_data, **chosen, author=self.person, now=self.now
        )


class ApplyingInput(Input):
    title = _("Apply")
    confirmed = serializers.BooleanField(
        label=_("I have looked at these, and they are right"),
        required=False,
        allow_null=True,
        default=None,
        help_text=_("Needed if the file has surprises."),
    )

    def create(self, validated_data: dict[str, Any]) -> Import:
        return uploading.apply_import(job=self.target, author=self.person, **validated_data)


class TakingBackInput(Input):
    title, submit_label, done = _("Take the import back"), _("Sign"), ""
    intro = _(
        "Its entries are annulled, what it added to the register is removed, and what it changed "
        "is restored. If anything has been built on it, nothing is touched."
    )
    right = Right.SUPERVISE
    reason = long_text(_("Reason"))
    secret = secret()

    def create(self, validated_data: dict[str, Any]) -> Import:
        signer = confirm(self.person, validated_data["secret"])
        return ask_to_take_back(
            job=self.target, reason=validated_data["reason"], signer=signer, now=self.now
        )
