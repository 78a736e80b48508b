from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from escalators import availability, hours, modes, stops
from inspections.journal.inputs import Authored, ClockInput, Signed
from inspections.rules.schema import Right
from inspections.web.inputs import Hours, Input, Moment, RuleChoice, labelled, long_text


def earlier(label: Any) -> Moment:
    return Moment(label=label, help_text=_("Leave empty for now."), required=False, allow_null=True)


class StopInput(Authored):
    title, right = _("Record a sudden stop"), Right.REPORT
    intro = _("It may not be restarted until the cause is recorded and removed.")
    write, target_as = stops.record_stop, "escalator"
    remark = long_text(_("What happened"), required=False, allow_blank=True)
    stopped_at = earlier(_("Stopped at"))
    clock = ClockInput(required=False)


class ClearingInput(Signed):
    title, right = _("Record the cause"), Right.RECORD
    intro = _("A new pre-start check is then needed before it carries passengers.")
    write, target_as = stops.clear_stop, "stop"
    cause = RuleChoice(lambda rulebook: labelled(rulebook.contents.stop_causes), label=_("Cause"))
    remedy = long_text(_("How the cause was removed"), required=False, allow_blank=True)
    restart = serializers.BooleanField(
        label=_("Restart once, without removing the cause"), required=False
    )
    cleared_at = earlier(_("Done at"))


class ModeInput(Authored):
    title, right = _("Set the mode"), Right.REPORT
    intro = _("It holds for this operating day, or until the machine is stopped or checked again.")
    write, target_as = modes.set_mode, "escalator"
    mode = serializers.ChoiceField(modes.Mode.choices, label=_("Mode"))
    remark = long_text(_("Note"), required=False, allow_blank=True)


class HoursInput(Authored):
    title, right = _("Enter hours run"), Right.RECORD
    intro = _("The distance is worked out from the nominal speed, and counts toward overhaul.")
    write, target_as = hours.record_hours, "escalator"
    hours = Hours(label=_("Hours since the last entry"))
    ended_at = earlier(_("Up to"))
    remark = long_text(_("Note"), required=False, allow_blank=True)


class AvailabilityInput(Input):
    since = serializers.DateField(label=_("From"))
    until = serializers.DateField(label=_("To"))

    def create(self, validated_data: dict[str, Any]) -> availability.Report:
        return availability.report(
            list(self.target), **validated_data, metro=self.access.metro, now=self.now
        )
