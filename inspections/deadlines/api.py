from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.deadlines import filters
from inspections.deadlines.models import Deadline
from inspections.deadlines.pages import as_standings
from inspections.deadlines.schedule import Standing
from inspections.rules.periods import State
from inspections.web.requests import access_for
from inspections.web.viewsets import Readable


def amount(**kwargs: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=2, **kwargs)


class DeadlineSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="deadline.id")
    asset = serializers.IntegerField(source="asset.id")
    period = serializers.CharField(source="key")
    blocks = serializers.BooleanField(source="period.blocks")
    state = serializers.SerializerMethodField()
    done_at = serializers.DateTimeField(source="due.done_at", allow_null=True)
    due_on = serializers.DateField(source="due.due_on", allow_null=True)
    is_called = serializers.BooleanField(source="due.is_called", help_text="Due after an event.")
    hours_used = amount(source="due.used.hours")
    hours_left = amount(source="due.hours_left", allow_null=True)
    km_used = amount(source="due.used.km")
    km_left = amount(source="due.km_left", allow_null=True, help_text="To the nominal distance.")
    extended_km = amount(source="due.extended_km", allow_null=True, help_text="An approved limit.")
    expected_on = serializers.DateField(
        allow_null=True, help_text="When the distance should be reached, by recent running."
    )

    @extend_schema_field(serializers.ChoiceField([state.value for state in State]))
    def get_state(self, standing: Standing) -> str:
        return standing.due.state(access_for(self.context["request"]).now).value


class Deadlines(Readable):
    queryset = Deadline.objects.select_related("asset")
    serializer_class, filterset_class = DeadlineSerializer, filters.Deadlines
    shown = staticmethod(as_standings)
