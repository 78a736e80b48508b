from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal import defects, holds, incidents, permits
from inspections.journal.inputs.entries import ClockInput
from inspections.journal.models import Entry, Permit
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Authored,
    Moment,
    Ordered,
    RuleChoice,
    ScopedUUID,
    fingerprint,
    labelled,
    long_text,
)


class FaultInput(Authored):
    title, right = _("Report a fault"), Right.REPORT
    intro = _("For anything that no list names. It opens a defect at once.")
    write, target_as = defects.report_fault, "asset"
    description = long_text(_("What is wrong"))
    severity = serializers.ChoiceField(
        [
            ("unfit", _("Unfit: may not be operated")),
            ("restricted", _("Restricted: may run with a warning or speed limit")),
            ("defect", _("Defect: to be put right by a date")),
        ],
        label=_("Severity"),
    )
    speed_limit_kmh = serializers.IntegerField(
        label=_("Speed limit, km/h"), required=False, min_value=1, max_value=200
    )
    place = serializers.CharField(label=_("Place"), required=False, max_length=200)
    remedy = serializers.CharField(label=_("Remedy"), required=False, max_length=500)
    performed_at = Moment(required=False, allow_null=True, help_text="When it was seen.")
    clock = ClockInput(required=False)


class RepairInput(Authored):
    title, right = _("Record the repair"), Right.RECORD
    intro = _("The defect closes when a second person countersigns.")
    write, target_as = defects.record_repair, "defect"
    description = long_text(_("What was done"))
    remeasurement = ScopedUUID(
        queryset=Entry.objects.all(), label=_("Re-measurement"), required=False, allow_null=True
    )


class VoidInput(Ordered):
    title, intro = (
        _("Void the defect"),
        _("Only for a typo or the wrong asset. It stays on record."),
    )
    write, target_as = defects.void_defect, "defect"
    seen = fingerprint()


class ExtensionInput(Ordered):
    title = _("Extend the repair date")
    write, target_as = defects.extend_repair_date, "defect"
    repair_by = serializers.DateField(label=_("Repair by"))


class ScrapInput(Ordered):
    title = _("Scrap")
    intro = _("This ends its service for good, takes it off its parent and closes its defects.")
    write, target_as = defects.scrap_asset, "asset"


class HoldInput(Authored):
    title, right = _("Place a hold"), Right.REPORT
    intro = _("It may not be operated until a supervisor lifts the hold.")
    write, target_as = holds.place_hold, "asset"
    reason = long_text(_("Reason"))


class LiftInput(Ordered):
    title = _("Lift the hold")
    write, target_as = holds.lift_hold, "hold"


class PermitInput(Authored):
    title, right = _("Ask for a permit to move"), Right.REPORT
    intro = _("A supervisor signs it. It lifts no block, and the asset never shows as ready.")
    write, target_as = permits.request_permit, "asset"
    purpose = serializers.ChoiceField(Permit.Purpose.choices, label=_("Purpose"))
    expires_at = Moment(label=_("Valid until"))
    conditions = long_text(_("Route and conditions"))


class IncidentInput(Authored):
    title, right = _("Report an incident"), Right.REPORT
    intro = _("The checks that the rules call for after it become due.")
    write, target_as = incidents.report_incident, "asset"
    event = RuleChoice(
        lambda rulebook: labelled(rulebook.contents.events), label=_("What happened")
    )
    performed_at = Moment(
        label=_("When"), help_text=_("Leave empty for now."), required=False, allow_null=True
    )
    remark = long_text(_("Note"), required=False, allow_blank=True)
