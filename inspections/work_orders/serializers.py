from typing import Any

from rest_framework import serializers

from inspections.journal.serializers import uuid_of
from inspections.work_orders.inputs import LongWorkInput
from inspections.work_orders.labels import OrderRow
from inspections.work_orders.models import Campaign, Capacity, Crew, OrderItem, WorkOrder
from inspections.work_orders.shifts import Part


class RowId(serializers.UUIDField):
    def to_representation(self, value: Any) -> str:
        return str(value.uuid)


class OrderItemSerializer(serializers.ModelSerializer):
    done_by = uuid_of(allow_null=True)

    class Meta:
        model = OrderItem
        fields = ["asset", "done_by", "done_at"]


class WorkOrderSerializer(serializers.Serializer):
    """Takes a `labels.OrderRow`."""

    id = serializers.UUIDField(source="order.uuid")
    number = serializers.IntegerField(source="order.id")
    state = serializers.ChoiceField(WorkOrder.State.choices)
    job = serializers.CharField(help_text="In words.")
    asset = serializers.IntegerField(source="order.asset_id")
    procedure = serializers.CharField(source="order.procedure")
    items = OrderItemSerializer(many=True, help_text="Each asset that the procedure is done on.")
    defect = serializers.IntegerField(source="order.defect_id", allow_null=True)
    answers = RowId(source="order.answers", allow_null=True)
    campaign = RowId(source="order.campaign", allow_null=True)
    day = serializers.DateField(source="order.day", help_text="For a night, its morning's.")
    shift = serializers.ChoiceField(Part.choices, source="order.shift")
    days = serializers.IntegerField(source="order.days")
    agreed_day = serializers.DateField(source="order.agreed_day", allow_null=True)
    agreed_shift = serializers.CharField(source="order.agreed_shift")
    crew = serializers.IntegerField(source="order.crew_id", allow_null=True)
    person = serializers.IntegerField(source="order.person_id", allow_null=True)
    priority = serializers.ChoiceField(WorkOrder.Priority.choices, source="order.priority")
    place = serializers.CharField(source="order.place")
    note = serializers.CharField(source="order.note")
    form = serializers.CharField(help_text="The page for what is left to record, if anything is.")
    awaits_signature = serializers.SerializerMethodField()
    closed_by = RowId(source="order.closed_by", allow_null=True)
    done_at = serializers.DateTimeField(source="order.done_at", allow_null=True)
    cancel_reason = serializers.CharField(source="order.cancel_reason")

    def get_awaits_signature(self, row: OrderRow) -> bool:
        return bool(row.awaiting)


class CampaignSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    total = serializers.IntegerField(help_text="Its orders, but for the cancelled.")
    done = serializers.IntegerField()

    class Meta:
        model = Campaign
        fields = ["id", "name", "unit", "procedure", "created_at", "total", "done"]


class CrewSerializer(serializers.ModelSerializer):
    members = serializers.SerializerMethodField()

    class Meta:
        model = Crew
        fields = ["id", "unit", "name", "in_use", "members"]

    def get_members(self, crew: Crew) -> list[int]:
        return [each.person_id for each in crew.memberships.all()]


class CapacitySerializer(serializers.ModelSerializer):
    long_work = LongWorkInput(many=True)

    class Meta:
        model = Capacity
        fields = [
            *("unit", "night_visits", "day_visits", "in_service"),
            *("weekend_night_visits", "weekend_day_visits", "weekend_in_service", "long_work"),
        ]
