from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.defects.models import Defect
from inspections.journal.inputs import Authored, ClockInput, Signed
from inspections.printouts.inputs import PrintInput
from inspections.register.models import Asset, Line, Person
from inspections.rules.schema import Right
from inspections.web.inputs import Moment, RuleChoice, ScopedKey, labelled, long_text, phoned_by
from track import closures, events, morning
from track.keys import TRACK, WARNED_OF
from track.warnings import ending, requests, slip


def stretch(**kwargs: Any) -> serializers.CharField:
    hint = _("Such as ПК 12 – ПК 15+50, or a section’s name.")
    return serializers.CharField(label=_("Place"), max_length=200, help_text=hint, **kwargs)


def note() -> serializers.CharField:
    return long_text(_("Note"), required=False, allow_blank=True)


def moment(label: Any, help_text: Any) -> Moment:
    return Moment(label=label, help_text=help_text, required=False, allow_null=True)


class WarningInput(Signed):
    title, right, write = _("Request a warning"), Right.REPORT, requests.request_warning
    intro = _("It is in force once the dispatcher orders it. It replaces no spoken message.")
    asset = ScopedKey(
        queryset=Asset.objects.filter(kind__in=WARNED_OF),
        label=_("Track or turnout"),
    )
    sender = phoned_by()
    place = stretch(required=False, allow_blank=True)
    speed_limit_kmh = serializers.IntegerField(
        label=_("Speed limit, km/h"), required=False, allow_null=True, min_value=1, max_value=200
    )
    reason = long_text(_("Reason"))
    precautions = long_text(_("Precautions"), required=False, allow_blank=True)
    term = serializers.ChoiceField(
        [
            (requests.FIXED, _("until a set time")),
            (requests.OPEN_ENDED, _("until cancelled")),
            (requests.FIRST_TRAINS, _("for the first trains")),
        ],
        label=_("Term"),
    )
    starts_at = moment(_("Begins at"), _("Leave empty for now."))
    ends_at = moment(_("Ends at"), _("Only a fixed term has an end."))
    emergency = serializers.BooleanField(label=_("Emergency"), required=False)
    delegate = ScopedKey(
        queryset=Person.objects.filter(is_active=True),
        label=_("May also be cancelled by"),
        required=False,
        allow_null=True,
    )
    defect = ScopedKey(
        queryset=Defect.objects.all(), required=False, allow_null=True, style={"hidden": True}
    )


class CancellationInput(Signed):
    title, right = _("Cancel the warning"), Right.REPORT
    intro = _("It stays in force until the dispatcher orders its cancellation.")
    write, target_as = ending.cancel_warning, "warning"
    reason = long_text(_("Reason"))


class TrainsPassedInput(Signed):
    title, right = _("The trains have passed"), Right.DISPATCH
    intro = _("This ends the warning.")
    write, target_as = ending.note_trains_passed, "warning"
    remark = note()


class SlipInput(PrintInput):
    title, write = _("Print a driver’s slip"), slip.print_slip
    intro = _("It lists the line’s warnings that are in force, or begin within 24 hours.")
    line = ScopedKey(queryset=Line.objects.all(), label=_("Line"))
    train = serializers.CharField(
        label=_("Train or route"), max_length=60, required=False, allow_blank=True
    )


class ClosingInput(Signed):
    title, right = _("Ask to close the track"), Right.REPORT
    intro = _("It is closed once the dispatcher orders it, and stays so until ordered open.")
    write, target_as = closures.request_closing, "track"
    place = stretch(required=False, allow_blank=True)
    reason = long_text(_("Work to be done"))
    planned_until = Moment(label=_("Planned until"))


class OpeningInput(Signed):
    title, right = _("Ask to open the track"), Right.REPORT
    intro = _(
        "You state that the work is finished and nothing hinders traffic. "
        "The track service signs next, and then the dispatcher."
    )
    write, target_as = closures.request_opening, "closure"
    remark = note()


class ReportInput(Signed):
    title, right = _("Report ready"), Right.REPORT
    intro = _(
        "It holds for this operating day, or until anything blocks the section. "
        "Your signature covers the cautions shown."
    )
    write, target_as = morning.report_ready, "track"
    sections = serializers.ListField(
        child=serializers.IntegerField(min_value=0),
        max_length=3_001,
        help_text="The `start_mm` of each.",
        default=list,
    )
    seen = serializers.CharField(
        required=False,
        max_length=64,
        help_text="The track's `fingerprint`. If given, a change since then refuses the report.",
        style={"hidden": True},
    )
    remark = note()


class EventInput(Authored):
    title, right = _("Enter work or an incident"), Right.REPORT
    intro = _("The checks that the rules call for after it become due on that stretch.")
    write, target_as = events.record_event, "track"
    event = RuleChoice(
        lambda rulebook: labelled(rulebook.events_for(TRACK)), label=_("What happened")
    )
    place = stretch()
    performed_at = moment(_("Done at"), _("Leave empty for now."))
    remark = note()
    clock = ClockInput(required=False)
