from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.defects.models import Defect
from inspections.journal.inputs import Authored
from inspections.journal.models import Entry
from inspections.printouts.inputs import PrintInput
from inspections.register.models import Unit
from inspections.rules.schema import Right
from inspections.web.inputs import (
    AssetKey,
    Colleague,
    Input,
    Rows,
    RuleChoice,
    ScopedKey,
    ScopedUUID,
    Ticked,
    labelled,
    long_text,
)
from inspections.work_orders.capacity import save_capacity
from inspections.work_orders.crews import save_crew
from inspections.work_orders.labels import ORDERS
from inspections.work_orders.models import Crew, WorkOrder
from inspections.work_orders.orders import cancel_orders, change_orders, raise_campaign, raise_order
from inspections.work_orders.printing import print_orders
from inspections.work_orders.shifts import Part

MOST_ORDERS, MOST_VISITS, MOST_DAYS = 1000, 10_000, 120


HIDDEN, LAST = {"hidden": True}, {"last": True}


def work_field(**kwargs: Any) -> RuleChoice:
    return RuleChoice(lambda rulebook: labelled(rulebook.procedures), label=_("Work"), **kwargs)


def unit_field(**kwargs: Any) -> ScopedKey:
    return ScopedKey(queryset=Unit.objects.all(), label=_("Unit"), **kwargs)


def _ticked(child: serializers.Field, label: Any, **kwargs: Any) -> Ticked:
    messages = {"empty": _("Tick at least one.")}
    return Ticked(
        child=child, label=label, max_length=MOST_ORDERS, error_messages=messages, **kwargs
    )


def _orders() -> Ticked:
    return _ticked(ScopedUUID(queryset=ORDERS), _("Work orders"), allow_empty=False)


class OrderTermsInput(Input):
    right = Right.SUPERVISE

    day = serializers.DateField(
        label=_("Date"), help_text=_("For a night, the date of its morning."), style=LAST
    )
    shift = serializers.ChoiceField(Part.choices, label=_("Shift"), style=LAST)
    crew = ScopedKey(
        queryset=Crew.objects.all(),
        label=_("Crew"),
        required=False,
        allow_null=True,
        style=LAST,
    )
    person = Colleague(label=_("Person"), required=False, allow_null=True, style=LAST)  # type: ignore[assignment]
    priority = serializers.ChoiceField(
        WorkOrder.Priority.choices, label=_("Priority"), required=False, style=LAST
    )
    place = serializers.CharField(
        label=_("Place"), max_length=200, required=False, allow_blank=True, style=LAST
    )
    note = long_text(_("Note"), last=True, required=False, allow_blank=True)


class WorkOrderInput(Authored, OrderTermsInput):
    title, write = _("New work order"), raise_order
    intro = _("It closes by itself when the work is signed. It blocks nothing, and frees nothing.")

    asset = AssetKey(required=False, allow_null=True, style=HIDDEN)
    procedure = work_field(required=False, allow_blank=True)
    parts = _ticked(AssetKey(), _("Only on these parts"), required=False)
    defect = ScopedKey(queryset=Defect.objects.all(), required=False, allow_null=True, style=HIDDEN)
    answers = ScopedUUID(
        queryset=Entry.objects.all(),
        required=False,
        allow_null=True,
        style=HIDDEN,
        help_text="The entry of a driver's remark.",
    )


class CampaignInput(Authored, OrderTermsInput):
    title, write = _("New campaign"), raise_campaign
    intro = _("Each asset gets its own order. Only work that is done from now on counts.")

    name = serializers.CharField(label=_("Name"), max_length=200)
    procedure = work_field(style=HIDDEN)
    assets = _ticked(AssetKey(), _("Assets"), allow_empty=False)
    each_day = serializers.IntegerField(
        label=_("Assets a day"),
        help_text=_("From the date below on. Leave empty to order all for one shift."),
        min_value=1,
        max_value=MOST_ORDERS,
        required=False,
        allow_null=True,
    )


class OrderChangeInput(OrderTermsInput):
    """What is left out stays as it is."""

    title = _("Move or hand out")

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        fields["day"].required = fields["shift"].required = False
        return fields

    def create(self, validated_data: dict[str, Any]) -> Any:
        return change_orders(
            orders=[self.target], by=self.access.person, now=self.now, **validated_data
        )[0]


class OrdersChangeInput(OrderChangeInput):
    """What is left out stays as it is."""

    orders = _orders()

    def create(self, validated_data: dict[str, Any]) -> Any:
        return change_orders(by=self.access.person, now=self.now, **validated_data)


class OrderCancelInput(Input):
    title, submit_label, right = _("Cancel the order"), _("Cancel the order"), Right.SUPERVISE
    intro = _("The deadline or the defect behind it stays as it is.")

    reason = long_text(_("Reason"))

    def create(self, validated_data: dict[str, Any]) -> Any:
        return cancel_orders(
            orders=[self.target], by=self.access.person, now=self.now, **validated_data
        )[0]


class OrdersPrintInput(PrintInput):
    title, write = _("Print work orders"), print_orders

    orders = _orders()


class CrewInput(Input):
    title, right = _("Crew"), Right.SUPERVISE

    unit = unit_field(style=HIDDEN)
    name = serializers.CharField(label=_("Name"), max_length=100)
    members = _ticked(Colleague(), _("Members"), allow_empty=False)
    in_use = serializers.BooleanField(label=_("In use"), required=False)

    def create(self, validated_data: dict[str, Any]) -> Crew:
        return save_crew(crew=self.target, by=self.access.person, now=self.now, **validated_data)


def _count(label: Any, help_text: Any = None, **style: Any) -> serializers.IntegerField:
    return serializers.IntegerField(
        label=label,
        help_text=help_text,
        min_value=0,
        max_value=MOST_VISITS,
        required=False,
        allow_null=True,
        style=style,
    )


class LongWorkInput(Input):
    procedure = work_field()
    days = serializers.IntegerField(label=_("Day shifts"), min_value=1, max_value=MOST_DAYS)


class CapacityInput(Input):
    title, right = _("Capacity"), Right.SUPERVISE
    intro = _("A visit is one train or machine in one shift. Leave a figure empty for no limit.")

    unit = unit_field(style=HIDDEN)
    night_visits = _count(_("Visits in a night"), heading=_("Weekdays"))
    day_visits = _count(_("Visits in a day shift"))
    in_service = _count(_("Trains needed in service"), _("If empty, one for each route."))
    weekend_night_visits = _count(
        _("Visits in a night"), _("If empty, as on weekdays."), heading=_("Weekends")
    )
    weekend_day_visits = _count(_("Visits in a day shift"), _("If empty, as on weekdays."))
    weekend_in_service = _count(_("Trains needed in service"))
    long_work = Rows(
        child=LongWorkInput(),
        label=_("Work that does not fit a night"),
        help_text=_("It takes its asset out of service for these days."),
        required=False,
    )

    def create(self, validated_data: dict[str, Any]) -> Any:
        return save_capacity(by=self.access.person, now=self.now, **validated_data)
