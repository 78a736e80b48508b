from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Signed
from inspections.printouts.inputs import PrintInput
from inspections.register.models import Asset, Line
from inspections.rules.schema import Right
from inspections.web.inputs import Colleague, ScopedKey, ScopedUUID, long_text, phoned_by
from inspections.work_orders.models import WorkOrder
from track.inputs.orders import note, stretch
from track.keys import TRACK
from track.models import Booking
from track.window import earths, labels, passages, power, requests

RECORD_ONLY = _("This keeps the record. It switches nothing, and replaces no spoken order.")


def head_count(label: Any, **kwargs: Any) -> serializers.IntegerField:
    return serializers.IntegerField(
        label=label, min_value=1, max_value=500, required=False, allow_null=True, **kwargs
    )


def words(label: Any, **kwargs: Any) -> serializers.CharField:
    return serializers.CharField(
        label=label, max_length=200, required=False, allow_blank=True, **kwargs
    )


def leader(help_text: Any) -> Colleague:
    return Colleague(label=_("Work leader"), help_text=help_text, required=False, allow_null=True)


class WorkRequestInput(Signed):
    title, right, write = _("Request night work"), Right.REPORT, requests.request_work
    intro = _("It puts the work on the dispatcher’s chart. It lets nobody in, and closes no track.")

    order = ScopedUUID(
        queryset=WorkOrder.objects.select_related("asset__unit"),
        required=False,
        allow_null=True,
        style={"hidden": True},
    )
    sender = phoned_by()
    day = serializers.DateField(label=_("Night"))
    # Any track, since another service works on it by its own order. The write checks the right.
    track = serializers.PrimaryKeyRelatedField(
        queryset=Asset.objects.filter(kind=TRACK),
        pk_field=serializers.IntegerField(),
        label=_("Track"),
    )
    place = stretch(required=False, allow_blank=True)
    starts = serializers.TimeField(label=_("Goes in at"))
    ends = serializers.TimeField(label=_("Is out by"))
    work = long_text(_("Work to be done"))
    kind = serializers.ChoiceField(Booking.Kind.choices, label=_("Who goes in"), default="gang")
    people = head_count(_("Number of people"))
    works_train = words(_("Works train’s number"), help_text=_("Only for a works train."))
    leader = leader(_("You, if empty. For a contractor, the metro’s technical supervisor."))
    contractor = words(_("Contractor"))
    contractor_foreman = words(_("The contractor’s foreman"))
    permit_number = words(_("Permit number"))
    permit_completed_on = serializers.DateField(
        label=_("Permit completed on"), required=False, allow_null=True
    )
    permit_agreed_by = words(_("Services that agreed"))


class WithdrawalInput(Signed):
    title, right = _("Withdraw the request"), Right.REPORT
    write, target_as = requests.withdraw_request, "booking"

    reason = long_text(_("Reason"))


class GoingInInput(Signed):
    title, right, intro = _("Going in"), Right.REPORT, RECORD_ONLY
    write, target_as = passages.record_going_in, "booking"

    people = head_count(_("People who went in"), help_text=_("Count them, with the leader."))
    sender = phoned_by()
    leader = leader(_("Only if it is not the one in the request."))
    already_in = serializers.BooleanField(
        label=_("Already in"),
        help_text=_("It is recorded as a breach, and the dispatcher is told at once."),
        required=False,
    )
    remark = note()


class ComingOutInput(Signed):
    title, right, intro = _("Coming out"), Right.REPORT, RECORD_ONLY
    write, target_as = passages.record_coming_out, "booking"

    people = head_count(_("People who came out"), help_text=_("Count them, with the leader."))
    sender = phoned_by()
    remark = note()


class EarthInput(Signed):
    title, right, intro = _("Earth placed"), Right.REPORT, RECORD_ONLY
    write = earths.place_earth

    name = serializers.CharField(label=_("The earth’s number or name"), max_length=100)
    track = ScopedKey(queryset=Asset.objects.filter(kind=TRACK), label=_("Track"))
    place = serializers.CharField(
        label=_("The stretch that it protects"),
        help_text=_("Such as ПК 12 – ПК 15+50. If empty, the whole track."),
        max_length=200,
        required=False,
        allow_blank=True,
    )
    sender = phoned_by()
    already_in = serializers.BooleanField(
        label=_("Already placed"),
        help_text=_("It is recorded as a breach, and the dispatcher is told at once."),
        required=False,
    )
    remark = note()


class EarthRemovalInput(Signed):
    title, right, intro = _("Earth removed"), Right.REPORT, RECORD_ONLY
    write, target_as = earths.remove_earth, "earth"

    sender = phoned_by()
    remark = note()


class PowerOffInput(Signed):
    title, right, intro = _("Power off"), Right.DISPATCH, RECORD_ONLY
    write = power.record_power_off

    line = ScopedKey(queryset=Line.objects.all(), style={"hidden": True})
    remark = note()


class ClearanceInput(Signed):
    title, right, intro = _("Clear for power"), Right.DISPATCH, RECORD_ONLY
    write, target_as = power.clear_for_power, "window"

    with_shut_sections = serializers.BooleanField(
        label=_("These sections stay shut to traffic"), required=False
    )
    remark = note()


class PowerOnInput(Signed):
    title, right, intro = _("Power on"), Right.DISPATCH, RECORD_ONLY
    write, target_as = power.record_power_on, "window"

    remark = note()


class NightPrintInput(PrintInput):
    title = _("Print the night’s record")
    write, target_as = labels.print_night, "window"
