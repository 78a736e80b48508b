from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal import assets, running
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.rules.periods import Usage
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Authored,
    Moment,
    Number,
    Passport,
    RecordInput,
    RuleChoice,
    ScopedKey,
    ScopedUUID,
    labelled,
    long_text,
)


class NewAssetInput(RecordInput):
    title, right = _("Add an asset"), Right.REGISTER
    kind = RuleChoice(lambda rulebook: labelled(rulebook.kinds), label=_("kind"))
    passport = Passport(required=False)

    class Meta:
        model = Asset
        fields = ["kind", "number", "name", "unit", "line", "station", "passport"]

    def create(self, validated_data: dict[str, Any]) -> Asset:
        return assets.register_asset(values=validated_data, by=self.person, now=self.now)


class AssetChangeInput(RecordInput):
    title, right = _("Edit or move"), Right.REGISTER
    intro = _("Its parts, history and defects go with it to a new unit or line.")
    status = serializers.ChoiceField(Asset.Status.choices[:2], label=_("status"))

    class Meta:
        model = Asset
        fields = ["number", "name", "unit", "line", "station", "status"]

    def update(self, instance: Asset, validated_data: dict[str, Any]) -> Asset:
        changes = {k: v for k, v in validated_data.items() if v != getattr(instance, k)}
        return assets.update_asset(asset=instance, changes=changes, by=self.person, now=self.now)


class PassportInput(Authored):
    title, right = _("Change the passport"), Right.REGISTER
    intro = _("A change that may loosen a limit takes effect when a supervisor has signed it.")
    write, target_as = assets.change_passport, "holder"
    passport = Passport(source="values", help_text="The values to change; null removes one.")
    reason = long_text(_("Reason"))


class FitInput(Authored):
    title, right = _("Fit a part"), Right.REGISTER
    intro = _("The part’s latest readings are judged again under the limits of its new place.")
    write, target_as = assets.fit_part, "parent"
    part = ScopedKey(
        queryset=Asset.objects.all(),
        label=_("Part"),
        help_text=_("Only spare parts are offered. If there is none, add or remove one first."),
    )
    position = serializers.IntegerField(
        label=_("position"), min_value=1, max_value=assets.MAX_POSITION
    )


class RemovalInput(Authored):
    title, right = _("Remove from its place"), Right.REGISTER
    intro = _("It takes its defects with it.")
    write, target_as = assets.remove_part, "part"
    reason = long_text(_("Reason"))


def corrected_entry() -> ScopedUUID:
    return ScopedUUID(
        queryset=Entry.objects.all(), required=False, allow_null=True, style={"hidden": True}
    )


class RunInput(Authored):
    title, right = _("Enter a run"), Right.RECORD
    intro = _("The hours and distance are credited to the asset and all its parts.")
    write, target_as = running.record_run, "asset"
    hours = Number(label=_("Hours on the line"))
    km = Number(label=_("Distance, km"))
    ended_at = Moment(label=_("The run ended"), required=False, help_text=_("Leave empty for now."))
    release = ScopedUUID(
        source="planned_in",
        queryset=Entry.objects.all(),
        label=_("Replaces the figures planned in"),
        required=False,
        allow_null=True,
    )
    remark = long_text(_("Note"), required=False)
    corrects = corrected_entry()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {"usage": Usage(attrs.pop("hours"), attrs.pop("km")), **attrs}


class LastServiceInput(Authored):
    title, right = _("Enter earlier service"), Right.REGISTER
    intro = _(
        "For work done before these records began. It covers the parts that it suits, "
        "and moves their deadlines when a supervisor has signed it."
    )
    write, target_as = running.record_last_service, "asset"
    procedure = RuleChoice(lambda rulebook: labelled(rulebook.procedures), label=_("Work"))
    done_at = Moment(label=_("Done at"))
    hours = Number(
        label=_("Hours on the line since"),
        help_text=_("Up to the first run that is entered here."),
    )
    km = Number(label=_("Distance since, km"))
    basis = long_text(_("Where this is recorded"))
    corrects = corrected_entry()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {"since": Usage(attrs.pop("hours"), attrs.pop("km")), **attrs}
