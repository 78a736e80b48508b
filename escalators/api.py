from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from escalators import filters, inputs
from escalators.board import ESCALATORS, State, Status, statuses
from escalators.brakes import brakes_of
from escalators.modes import Mode
from escalators.pages import CHARTED_DAYS, STOPS
from inspections.duty.api import OutageSerializer
from inspections.duty.filters import Outages
from inspections.journal.serializers import EntrySerializer
from inspections.readiness.serializers import ReadinessSerializer
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.web.viewsets import Readable, input_action


class DriftSerializer(serializers.Serializer):
    mm_a_day = serializers.FloatField()
    level_mm = serializers.FloatField()
    limit_mm = serializers.FloatField()
    days_left = serializers.IntegerField()


class BrakeSerializer(serializers.Serializer):
    brake = serializers.CharField(source="name")
    min_mm = serializers.CharField(source="low", allow_null=True)
    max_mm = serializers.CharField(source="high", allow_null=True)
    drift = DriftSerializer(allow_null=True)


class StoppingSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    mm = serializers.CharField()
    is_test = serializers.BooleanField()
    entry = serializers.UUIDField()


class BrakeHistorySerializer(BrakeSerializer):
    points = StoppingSerializer(many=True)
    adjusted = serializers.ListField(child=serializers.DateTimeField())


class EscalatorSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="escalator.id")
    number = serializers.CharField(source="escalator.number")
    line = serializers.IntegerField(source="escalator.line_id", allow_null=True)
    station = serializers.IntegerField(source="escalator.station_id", allow_null=True)
    state = serializers.ChoiceField(State.choices)
    mode = serializers.ChoiceField(Mode.choices, allow_null=True)
    readiness = ReadinessSerializer()
    brakes = BrakeSerializer(many=True)
    missing = serializers.ListField(child=serializers.CharField(), help_text="Passport keys.")
    warnings = serializers.ListField(child=serializers.CharField(), help_text="On its passport.")


class AvailabilitySerializer(serializers.Serializer):
    escalator = serializers.IntegerField(source="escalator.id")
    service_hours = serializers.FloatField()
    hours_out = serializers.FloatField()
    share = serializers.FloatField(allow_null=True)
    stops = serializers.IntegerField()


class StopsByCauseSerializer(serializers.Serializer):
    cause = serializers.CharField(allow_null=True)
    count = serializers.IntegerField()
    hours_out = serializers.FloatField()


class AvailabilityReportSerializer(serializers.Serializer):
    escalators = AvailabilitySerializer(many=True)
    causes = StopsByCauseSerializer(many=True)


class Escalators(Readable):
    queryset, serializer_class, filterset_class = (
        ESCALATORS,
        EscalatorSerializer,
        filters.Escalators,
    )
    stop = input_action("stop", inputs.StopInput, EntrySerializer)
    mode = input_action("mode", inputs.ModeInput, EntrySerializer)
    hours = input_action("hours", inputs.HoursInput, EntrySerializer)

    @staticmethod
    def shown(escalators: Sequence[Asset], access: Access) -> list[Status]:
        return statuses(escalators, metro=access.metro, now=access.now)

    @extend_schema(responses=BrakeHistorySerializer(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None)
    def brakes(self, request: Request, pk: str) -> Response:
        """The stopping distances of the last 90 days."""
        asset, access = self.get_object(), self.access
        brakes = brakes_of([asset], access.metro, access.now, CHARTED_DAYS)[asset.id]
        return Response(BrakeHistorySerializer(brakes, many=True).data)

    @extend_schema(
        parameters=[inputs.AvailabilityInput], responses=AvailabilityReportSerializer, filters=True
    )
    @action(["get"], detail=False, pagination_class=None)
    def availability(self, request: Request) -> Response:
        """For these operating days, both included."""
        rows = self.filter_queryset(self.get_queryset()).filter(status=Asset.Status.IN_SERVICE)
        context: dict[str, Any] = {"request": request, "target": rows}
        period = inputs.AvailabilityInput(data=request.query_params, context=context)
        period.is_valid(raise_exception=True)
        return Response(AvailabilityReportSerializer(period.save()).data)


class Stops(Readable):
    queryset, serializer_class, filterset_class = STOPS, OutageSerializer, Outages
    lookup_field, lookup_url_kwarg = "entry__uuid", "uuid"
    clear = input_action("clear", inputs.ClearingInput, EntrySerializer)
