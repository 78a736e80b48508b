from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored
from inspections.readiness.waivers import request_waiver
from inspections.register.editions import Origin
from inspections.register.models import Asset, Unit
from inspections.rule_changes.figures import Decision, propose_figures
from inspections.rule_changes.proposals import (
    propose_newer_rules,
    propose_period,
    propose_plan,
    propose_plan_end,
    propose_rulebook,
    with_file,
)
from inspections.rules import loading
from inspections.rules.errors import InputError, RulebookError
from inspections.rules.rulebook import PLAN
from inspections.rules.schema import Interval, Right
from inspections.rules.values import as_stored
from inspections.web.inputs import Input, Number, RuleChoice, ScopedKey, labelled, long_text


class RulebookInput(Authored):
    title, right, write = _("Change the rulebook"), Right.REGISTER, propose_rulebook
    intro = _("A supervisor of the whole metro sees what changes, and signs before it applies.")
    submit_label = _("Propose")
    bundled = serializers.ChoiceField(
        loading.BUNDLED,
        label=_("Bundled rulebook"),
        required=False,
        help_text=_("Used when you give no rulebook of your own."),
    )
    text = serializers.CharField(
        label=_("Your own rulebook"),
        required=False,
        allow_blank=True,
        trim_whitespace=False,
        style={"rows": 16},
    )
    file = serializers.FileField(label=_("Or its file"), required=False)
    reason = long_text(_("Reason"))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        origin = Origin(**self.access.metro.rulebook_origin)
        text, name = attrs.pop("text", "").replace("\r\n", "\n"), origin.file
        if upload := attrs.pop("file", None):
            name = upload.name
            try:
                text = loading.decode_rulebook(upload.read(4 * loading.MAX_CHARACTERS), file=name)
            except RulebookError as error:
                raise InputError.at("file", str(error)) from None
        bundled = attrs.pop("bundled", origin.bundled)
        text = text if text.strip() else ""
        return {"origin": with_file(origin, bundled=bundled, text=text, file=name), **attrs}


class NewerRulesInput(Authored):
    title, right, write = _("Adopt the newer rules"), Right.REGISTER, propose_newer_rules
    intro = _(
        "The installed release has a newer bundled rulebook. Your own changes are kept. "
        "Nothing changes until another supervisor of the whole metro has signed."
    )
    submit_label = _("Propose")
    reason = long_text(_("Reason"))


class DecisionInput(Input):
    key = serializers.CharField(max_length=300, help_text="Of a rule that `unsettled` lists.")
    values = serializers.DictField(
        child=serializers.CharField(allow_blank=True, max_length=20_000),
        required=False,
        help_text="By slot. With none, the rule is confirmed as it stands.",
    )
    reset = serializers.BooleanField(required=False, help_text="Back to the rulebook's own.")

    def validate(self, attrs: dict[str, Any]) -> Any:
        return Decision(**attrs)


class FiguresInput(Authored):
    title, right, write = _("Confirm or replace figures"), Right.REGISTER, propose_figures
    intro = _(
        "These rules are provisional, or have no figure. Confirm those that are right for your "
        "metro, and type your own in the others. Leave the rest for another time. "
        "Another supervisor of the whole metro then signs them all at once."
    )
    submit_label = _("Propose")
    figures = serializers.ListField(child=DecisionInput(), max_length=1000, style={"hidden": True})
    seen = serializers.CharField(
        required=False, max_length=64, style={"hidden": True}, help_text="The rules' digest."
    )
    reason = long_text(_("The order or manual that gives it"))


class IntervalInput(Authored):
    right, submit_label = Right.REGISTER, _("Propose")
    months = Number(label=_("Months"), required=False, style={"last": True})
    days = Number(label=_("Days"), required=False, style={"last": True})
    counted_from = serializers.DateField(
        label=_("On a fixed calendar, from"),
        help_text=_("Leave empty to count from each completion."),
        required=False,
        style={"last": True},
    )
    km = Number(label=_("Distance, km"), required=False, style={"last": True})
    window_km = Number(label=_("Window, ± km"), required=False, style={"last": True})
    hours = Number(label=_("Hours on the line"), required=False, style={"last": True})
    reason = long_text(_("The order or manual that gives it"), last=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        measures = {name: attrs.pop(name) for name in Interval.model_fields if name in attrs}
        return {"every": as_stored(measures), **attrs}


class PeriodInput(IntervalInput):
    title, write = _("Set a period"), propose_period
    intro = _(
        "The first measure reached counts. Leave all empty for the rulebook’s own figure. "
        "A supervisor of the whole metro signs before it applies."
    )
    period = RuleChoice(lambda rulebook: labelled(rulebook.periods), label=_("Period"))


class PlanInput(IntervalInput):
    title, write = _("Add a plan"), propose_plan
    intro = _(
        "Work of your own, besides what the rules ask. A supervisor of the whole metro signs it."
    )
    name = serializers.CharField(label=_("Name"), max_length=100, source="label")
    kind = RuleChoice(
        lambda rulebook: labelled(rulebook.kinds), label=_("For every"), required=False
    )
    asset = ScopedKey(
        queryset=Asset.objects.all(), required=False, allow_null=True, style={"hidden": True}
    )
    procedure = RuleChoice(lambda rulebook: labelled(rulebook.procedures), label=_("Work"))
    blocks = serializers.BooleanField(label=_("When overdue, it blocks"), required=False)


class PlanEndInput(Authored):
    title, right, write = _("End a plan"), Right.REGISTER, propose_plan_end
    submit_label = _("Propose")
    plan = RuleChoice(
        lambda rulebook: labelled(
            {k: p for k, p in rulebook.periods.items() if k.startswith(PLAN)}
        ),
        label=_("Plan"),
    )
    reason = long_text(_("Reason"))


class WaiverInput(Authored):
    title, right, write = _("Waive a period that has no figure"), Right.REGISTER, request_waiver
    intro = _("When a supervisor has signed it, the period stops blocking in that unit for a time.")
    submit_label = _("Propose")
    period = RuleChoice(
        lambda rulebook: [
            (k, p.label) for k, p in rulebook.periods.items() if p.blocks and not p.is_set
        ],
        label=_("Period"),
    )
    unit = ScopedKey(queryset=Unit.objects.all(), label=_("unit"))
    last_day = serializers.DateField(label=_("Last day"))
    reason = long_text(_("Reason"))
