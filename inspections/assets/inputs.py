from datetime import datetime
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.assets.components import fit_component
from inspections.assets.fitting import fit_part, remove_part
from inspections.assets.incidents import report_incident
from inspections.assets.passports import change_passport
from inspections.assets.registration import register_asset, update_asset
from inspections.assets.swaps import reform, swap_parts
from inspections.journal.inputs import Authored, ClockInput
from inspections.journal.placements import MAX_POSITION
from inspections.register.dates import require_plausible
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Input,
    Moment,
    OrderedKeys,
    Passport,
    RecordInput,
    RuleChoice,
    ScopedKey,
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
        return register_asset(values=validated_data, by=self.person, now=self.now)


class AssetChangeInput(RecordInput):
    title, right = _("Edit or move"), Right.REGISTER
    intro = _("Its parts, history and defects go with it to a new unit or line.")
    status = serializers.ChoiceField(Asset.Status.choices[:2], label=_("status"))

    class Meta:
        model = Asset
        fields = ["number", "name", "unit", "line", "station", "responsible", "status"]

    def update(self, instance: Asset, validated_data: dict[str, Any]) -> Asset:
        changes = {k: v for k, v in validated_data.items() if v != getattr(instance, k)}
        return update_asset(asset=instance, changes=changes, by=self.person, now=self.now)


class PassportInput(Authored):
    title, right = _("Change the passport"), Right.REGISTER
    intro = _("A change that may loosen a limit takes effect when a supervisor has signed it.")
    write, target_as = change_passport, "holder"
    passport = Passport(source="values", help_text="The values to change; null removes one.")
    reason = long_text(_("Reason"))


class FitInput(Authored):
    title, right = _("Fit a part"), Right.REGISTER
    intro = _("The part’s latest readings are judged again under the limits of its new place.")
    write, target_as = fit_part, "parent"
    part = ScopedKey(
        queryset=Asset.objects.all(),
        label=_("Part"),
        help_text=_("Only spare parts are offered. If there is none, add or remove one first."),
    )
    position = serializers.IntegerField(label=_("position"), min_value=1, max_value=MAX_POSITION)


class ComponentInput(Authored):
    title, right = _("Fit a component"), Right.REGISTER
    intro = _(
        "A new serial number is added to the register. "
        "A component that is there already becomes a spare, and keeps its history."
    )
    write, target_as = fit_component, "whole"

    position = serializers.IntegerField(label=_("position"), min_value=1, max_value=MAX_POSITION)
    number = serializers.CharField(label=_("Serial number"), max_length=60)
    type = serializers.CharField(
        label=_("Type, if it is new"), max_length=60, required=False, allow_blank=True
    )
    reason = long_text(_("Reason, if it replaces another"), required=False, allow_blank=True)


class RemovalInput(Authored):
    title, right = _("Remove from its place"), Right.REGISTER
    intro = _("It takes its defects with it.")
    write, target_as = remove_part, "part"
    reason = long_text(_("Reason"))


def moved_at() -> Moment:
    return Moment(
        label=_("Done at"),
        help_text=_("Leave empty for now. An earlier time needs a supervisor’s signature."),
        required=False,
        allow_null=True,
    )


class SwapInput(Authored):
    title, right = _("Swap for another"), Right.REGISTER
    intro = _(
        "The other part takes this one’s place. This one takes the other’s, or becomes a spare. "
        "Each is judged again under the limits of its new place."
    )
    write, target_as = swap_parts, "part"
    other = ScopedKey(queryset=Asset.objects.all(), label=_("The other part"))
    moved_at = moved_at()
    reason = long_text(_("Reason"))


class ReformInput(Authored):
    title, right = _("Re-form"), Right.REGISTER
    intro = _(
        "List its parts from head to tail. They are taken from wherever they stand, "
        "and those left out become spares. Each train that changes loses its release."
    )
    write, target_as = reform, "whole"
    parts = OrderedKeys(child=ScopedKey(queryset=Asset.objects.all()), max_length=MAX_POSITION)
    moved_at = moved_at()
    reason = long_text(_("Reason"))


class MomentInput(Input):
    at = Moment(label=_("Date and time"))

    def create(self, validated_data: dict[str, Any]) -> datetime:
        require_plausible("at", validated_data["at"].year)
        return validated_data["at"]


class IncidentInput(Authored):
    title, right = _("Report an incident"), Right.REPORT
    intro = _("The checks that the rules call for after it become due.")
    write, target_as = report_incident, "asset"
    event = RuleChoice(
        lambda rulebook: labelled(rulebook.contents.events), label=_("What happened")
    )
    performed_at = Moment(
        label=_("When"), help_text=_("Leave empty for now."), required=False, allow_null=True
    )
    remark = long_text(_("Note"), required=False, allow_blank=True)
    clock = ClockInput(required=False)
