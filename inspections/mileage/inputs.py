from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored
from inspections.journal.models import Entry
from inspections.mileage.earlier_service import record_last_service
from inspections.mileage.extensions import request_mileage_extension
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.mileage.runs import record_run
from inspections.rules.periods import Usage
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Hours,
    Moment,
    Number,
    RuleChoice,
    ScopedUUID,
    labelled,
    long_text,
)

PLAN_STAYS = _("If empty, the planned figure stays.")


def corrected_entry() -> ScopedUUID:
    return ScopedUUID(
        queryset=Entry.objects.all(), required=False, allow_null=True, style={"hidden": True}
    )


def confirmation() -> serializers.BooleanField:
    return serializers.BooleanField(
        label=_("I have checked these figures"),
        help_text=_("For figures that are far from the plan."),
        required=False,
    )


def planned_release() -> ScopedUUID:
    return ScopedUUID(
        source="planned_in",
        queryset=Entry.objects.all(),
        label=_("Its turn"),
        required=False,
        allow_null=True,
    )


def with_usage(attrs: dict[str, Any]) -> dict[str, Any]:
    if not {"hours", "km"} & attrs.keys():
        raise serializers.ValidationError({"km": _("Give the hours, the distance, or both.")})
    usage = Usage(attrs.pop("hours", Decimal(0)), attrs.pop("km", Decimal(0)))
    return {"usage": usage, **attrs}


class RunInput(Authored):
    title, right = _("Enter a run"), Right.RECORD
    intro = _(
        "The hours and distance are credited to the asset and the parts that were in it then."
    )
    write, target_as = record_run, "asset"
    release = planned_release()
    hours = Hours(label=_("Hours on the line"), required=False, help_text=PLAN_STAYS)
    km = Number(label=_("Distance, km"), required=False, help_text=PLAN_STAYS)
    ended_at = Moment(
        label=_("The run ended"),
        required=False,
        help_text=_("If empty: at the planned return, or when the next maintenance began."),
    )
    extra = serializers.BooleanField(
        source="is_extra",
        label=_("Apart from any turn, such as shunting or running-in"),
        required=False,
    )
    confirmed = confirmation()
    remark = long_text(_("Note"), required=False)
    corrects = corrected_entry()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return with_usage(attrs)


class MeterInput(Authored):
    title, right = _("Read the meter"), Right.RECORD
    intro = _(
        "The distance since the last reading is credited as a run, less any that is already "
        "entered. The first reading only starts the count."
    )
    write, target_as = record_meter_reading, "asset"
    reading = Number(label=_("Meter reading, km"))
    hours = Hours(label=_("Hours on the line"), help_text=_("Those not yet entered in a run."))
    ended_at = Moment(label=_("Read at"), required=False, help_text=_("Leave empty for now."))
    release = planned_release()
    confirmed = confirmation()
    old_final = Number(
        label=_("The old meter’s last reading, km"),
        required=False,
        style={"heading": _("If the meter was changed")},
    )
    new_start = Number(label=_("The new meter’s first reading, km"), required=False)
    rolled_over_at = Number(
        label=_("Rolled over at, km"),
        help_text=_("1 000 000 for a meter of six digits."),
        required=False,
        style={"heading": _("If it has rolled over")},
    )
    remark = long_text(_("Note"), required=False)
    corrects = corrected_entry()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        figures = (attrs.pop(field.name, None) for field in fields(Meter))
        return {"meter": Meter(*figures), **attrs}


class MileageExtensionInput(Authored):
    title, right = _("Ask to extend a mileage limit"), Right.REGISTER
    intro = _(
        "The head of the metro signs it. It covers the parts that it suits until this work is "
        "next done, and moves no date."
    )
    write, target_as = request_mileage_extension, "asset"
    period = RuleChoice(lambda rulebook: labelled(rulebook.periods), label=_("Work"))
    limit_km = Number(label=_("New limit, km"), help_text=_("Counted from the last such work."))
    agreement = serializers.CharField(
        label=_("Agreed by"),
        help_text=_("The letters of the city’s transport authority and the metro association."),
        max_length=500,
    )
    reason = long_text(_("Reason"))


class LastServiceInput(Authored):
    title, right = _("Enter earlier service"), Right.REGISTER
    intro = _(
        "For work done before these records began. It covers the parts that it suits, "
        "and moves their deadlines when a supervisor has signed it."
    )
    write, target_as = record_last_service, "asset"
    procedure = RuleChoice(lambda rulebook: labelled(rulebook.procedures), label=_("Work"))
    done_at = Moment(label=_("Done at"))
    hours = Hours(
        label=_("Hours on the line since"),
        help_text=_("Up to the first run that is entered here."),
    )
    km = Number(label=_("Distance since, km"))
    basis = long_text(_("Where this is recorded"))
    corrects = corrected_entry()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {"since": Usage(attrs.pop("hours"), attrs.pop("km")), **attrs}
