from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.planning.models import Draft
from inspections.planning.month import PlanState
from inspections.planning.results import Result
from inspections.web.months import Month
from inspections.work_orders.serializers import (
    RowId,
)


class MisfitSerializer(serializers.Serializer):
    asset = serializers.IntegerField()
    procedure = serializers.CharField()
    defect = serializers.IntegerField(allow_null=True)
    by = serializers.DateField()
    placed_on = serializers.DateField(allow_null=True)
    why = serializers.ChoiceField(["overdue", "no_room", "before"])


class PlanDraftSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    month = Month()
    misfits = MisfitSerializer(many=True)

    class Meta:
        model = Draft
        fields = ["id", "unit", "month", "requested_at", "state", "percent", "misfits"]


class DayLoadSerializer(serializers.Serializer):
    day = serializers.DateField()
    night_visits = serializers.IntegerField()
    night_capacity = serializers.IntegerField(allow_null=True)
    day_visits = serializers.IntegerField()
    day_capacity = serializers.IntegerField(allow_null=True)
    in_service = serializers.IntegerField(allow_null=True)
    needed = serializers.IntegerField()


class FallingDueSerializer(serializers.Serializer):
    asset = serializers.IntegerField()
    day = serializers.DateField(help_text="The last safe day, if the open orders are kept.")
    procedure = serializers.CharField()
    defect = serializers.IntegerField(allow_null=True)
    is_ordered = serializers.BooleanField()


class PlanSerializer(serializers.Serializer):
    state = serializers.ChoiceField(PlanState.choices, source="plan.state")
    draft = PlanDraftSerializer(source="plan.draft", allow_null=True)
    approvals = serializers.ListField(child=RowId(), source="plan.approvals", help_text="Entries.")
    unagreed = serializers.ListField(child=RowId(), source="plan.unagreed", help_text="Orders.")
    fingerprint = serializers.CharField(source="plan.fingerprint")
    load = DayLoadSerializer(many=True, source="calendar.load")
    due = serializers.SerializerMethodField()

    @extend_schema_field(FallingDueSerializer(many=True))
    def get_due(self, shown: dict[str, Any]) -> Any:
        marks = [
            {"asset": whole.id, "day": cell.day, **mark._asdict()}
            for whole, cells in shown["calendar"].rows
            for cell in cells
            for mark in cell.due
        ]
        return FallingDueSerializer(marks, many=True).data


class OrderResultSerializer(serializers.Serializer):
    order = serializers.UUIDField()
    result = serializers.ChoiceField(Result.choices)


class PlanReportSerializer(serializers.Serializer):
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="By result.")
    orders = OrderResultSerializer(many=True)
