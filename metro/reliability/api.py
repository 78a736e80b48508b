from datetime import datetime
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.printouts.api import PrintoutSerializer
from inspections.register.models import Asset
from inspections.web.months import Month
from inspections.web.viewsets import View, input_action
from metro.reliability import inputs
from metro.reliability.figures import Reliability, records_of, reliability_of
from metro.reliability.labels import Line, lines_of, measures


class EstimateSerializer(serializers.Serializer):
    value = serializers.FloatField(allow_null=True)
    low = serializers.FloatField(allow_null=True, help_text="Of its 90% range.")
    high = serializers.FloatField(allow_null=True)
    records = serializers.IntegerField(help_text="How many it rests on.")


class FiguresSerializer(serializers.Serializer):
    """Shares run from 0 to 1."""

    car_km = serializers.FloatField()
    faults = serializers.IntegerField()
    km_between_failures = EstimateSerializer()
    trains_available = EstimateSerializer()
    available_each_morning = serializers.FloatField(allow_null=True)
    released_each_morning = serializers.FloatField(allow_null=True)
    hours_to_repair = EstimateSerializer()
    repeat_faults = EstimateSerializer()
    plan_kept = EstimateSerializer()
    escalators_available = EstimateSerializer()


class MonthFiguresSerializer(serializers.Serializer):
    month = Month(source="key")
    figures = FiguresSerializer()


class UnitFiguresSerializer(serializers.Serializer):
    unit = serializers.IntegerField(source="key")
    figures = FiguresSerializer()


class KeyedFiguresSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Empty where it is not known.")
    figures = FiguresSerializer()


class WorstCarSerializer(serializers.Serializer):
    car = serializers.IntegerField(source="car.id")
    number = serializers.CharField(source="car.number")
    failures = serializers.IntegerField()
    faults = serializers.IntegerField()


class RepairCauseSerializer(serializers.Serializer):
    cause = serializers.CharField()
    repairs = serializers.IntegerField()


class ReliabilitySerializer(serializers.Serializer):
    since = Month(source="terms.since")
    until = Month(source="terms.until")
    definitions = serializers.SerializerMethodField()
    total = FiguresSerializer()
    months = MonthFiguresSerializer(many=True)
    units = UnitFiguresSerializer(many=True)
    types = KeyedFiguresSerializer(many=True)
    systems = KeyedFiguresSerializer(many=True)
    worst_cars = WorstCarSerializer(many=True)
    causes = serializers.SerializerMethodField()

    def get_definitions(self, _found: Reliability) -> dict[str, str]:
        return {each.key: each.definition for each in measures()}

    @extend_schema_field(RepairCauseSerializer(many=True))
    def get_causes(self, found: Reliability) -> Any:
        return [{"cause": cause, "repairs": count} for cause, count in found.causes]


class ReliabilityRecordSerializer(serializers.Serializer):
    at = serializers.SerializerMethodField(help_text="A date, or a date and time.")
    asset = serializers.IntegerField(allow_null=True)
    subject = serializers.CharField()
    text = serializers.CharField()
    value = serializers.FloatField(allow_null=True)
    url = serializers.CharField()

    def get_at(self, line: Line) -> str:
        return (
            timezone.localtime(line.at) if isinstance(line.at, datetime) else line.at
        ).isoformat()


class ReliabilityView(View):
    queryset, pagination_class = Asset.objects.none(), None

    print = input_action("print", inputs.ReliabilityPrintInput, PrintoutSerializer, detail=False)

    @extend_schema(parameters=[inputs.TermsInput], responses=ReliabilitySerializer, filters=False)
    def figures(self, request: Request) -> Response:
        found = reliability_of(self.asked(inputs.TermsInput).save(), self.access)
        return Response(ReliabilitySerializer(found).data)

    @extend_schema(
        parameters=[inputs.RecordsInput],
        responses=ReliabilityRecordSerializer(many=True),
        filters=False,
    )
    @action(["get"], detail=False)
    def records(self, request: Request) -> Response:
        """Those behind one figure, the newest first."""
        terms, figure, sides = self.asked(inputs.RecordsInput).save()
        lines = lines_of(records_of(terms, self.access, **sides), figure, self.access.rulebook)
        return Response(ReliabilityRecordSerializer(lines, many=True).data)
