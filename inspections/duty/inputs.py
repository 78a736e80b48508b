from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.duty import handover, outages, printing
from inspections.journal.inputs import Signed
from inspections.printouts.inputs import PeriodPrintInput
from inspections.rules.schema import Right
from inspections.web.inputs import Colleague, Moment, fingerprint, long_text, phoned_by


class OutageInput(Signed):
    title, right = _("Ask to take it out of use"), Right.REPORT
    intro = _("Do not begin the work until this has all its signatures.")
    write, target_as = outages.request_outage, "asset"
    sender = phoned_by()
    reason = long_text(_("Work"))
    planned_until = Moment(label=_("Planned until"), required=False, allow_null=True)


class ReturnInput(Signed):
    title, right = _("Put it back in use"), Right.REPORT
    intro = _("It stays out of use until this has all its signatures.")
    write, target_as = outages.request_return, "outage"
    sender = phoned_by()
    work_done = long_text(_("What was done"))
    test = long_text(_("How it was tested"), required=False, allow_blank=True)
    adjusted = serializers.BooleanField(
        label=_("The brake was adjusted"),
        help_text=_("Earlier readings then say nothing about its drift."),
        required=False,
    )


class HandoverInput(Signed):
    title, right = _("Hand over the shift"), Right.REPORT
    intro = _("The officer coming on duty signs for this list from their home page.")
    write, target_as = handover.hand_over, "station"
    relief = Colleague(label=_("Handed to"))
    remark = long_text(_("Note"), required=False, allow_blank=True)
    seen = fingerprint()


class StationPrintInput(PeriodPrintInput):
    title, write, target_as = _("Print the journal"), printing.print_station_journal, "station"
