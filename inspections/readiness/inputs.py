from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored, SupervisorOrder
from inspections.readiness.holds import lift_hold, place_hold
from inspections.readiness.models import Permit
from inspections.readiness.permits import request_permit
from inspections.rules.schema import Right
from inspections.web.inputs import Moment, long_text


class HoldInput(Authored):
    title, right = _("Place a hold"), Right.REPORT
    intro = _("It may not be operated until a supervisor lifts the hold.")
    write, target_as = place_hold, "asset"
    reason = long_text(_("Reason"))


class LiftInput(SupervisorOrder):
    title = _("Lift the hold")
    write, target_as = lift_hold, "hold"


class PermitInput(Authored):
    title, right = _("Ask for a permit to move"), Right.REPORT
    intro = _("A supervisor signs it. It lifts no block, and the asset never shows as ready.")
    write, target_as = request_permit, "asset"
    purpose = serializers.ChoiceField(Permit.Purpose.choices, label=_("Purpose"))
    expires_at = Moment(label=_("Valid until"))
    conditions = long_text(_("Route and conditions"))
