from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.defects.faults import report_fault
from inspections.defects.seen_again import confirm_defect
from inspections.journal.inputs import Authored, ClockInput
from inspections.rules.schema import Right
from inspections.web.inputs import Moment, long_text


class FaultInput(Authored):
    title, right = _("Report a fault"), Right.REPORT
    intro = _("For anything that no list names. It opens a defect at once.")
    write, target_as = report_fault, "asset"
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

    @classmethod
    def require_right(cls, request: HttpRequest, target: object = None) -> None:
        super().require_right(request)  # over the asset, it depends on when the fault was seen


class SeenAgainInput(Authored):
    title, right = _("Still there"), Right.REPORT
    intro = _("No repair dated before this can close the defect.")
    write, target_as = confirm_defect, "defect"

    remark = long_text(_("Note"), required=False, allow_blank=True)
    performed_at = Moment(required=False, allow_null=True, help_text="When it was seen.")
    clock = ClockInput(required=False)
