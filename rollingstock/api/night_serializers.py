"""The night sheet, and the answers to what is done to many trains at once."""

from typing import Any

from rest_framework import serializers

from inspections.journal.models import Entry
from inspections.overview.api import amount
from inspections.procedures.plain_work import is_plain
from rollingstock.models import Allocation, Route
from rollingstock.sheet_rows import DepotSheet, Row
from rollingstock.train_status import TrainState


class WrittenSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="uuid", help_text="Of its entry.")
    train = serializers.IntegerField(source="asset_id")


class LeftOutSerializer(serializers.Serializer):
    train = serializers.IntegerField()
    number = serializers.CharField()
    code = serializers.CharField(help_text="As in the error that it would get by itself.")
    message = serializers.CharField()


class OutcomeSerializer(serializers.Serializer):
    entries = WrittenSerializer(many=True)
    left_out = LeftOutSerializer(many=True)


class AllocationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Allocation
        fields = ["train", "route", "track"]


class AllocationsSerializer(serializers.Serializer):
    trains: Any = serializers.ListSerializer(child=AllocationSerializer(), source="*")


class RouteSerializer(serializers.ModelSerializer):
    route = serializers.CharField(source="number")

    class Meta:
        model = Route
        fields = ["id", "unit", "route", "at_weekends", "departs_at", "returns_at"]


class TimetableSerializer(serializers.Serializer):
    routes: Any = serializers.ListSerializer(child=RouteSerializer(), source="*")


class LastRunSerializer(serializers.Serializer):
    release = serializers.UUIDField(help_text="Name it when you enter the real figures.")
    hours = amount()
    km = amount()
    is_plan = serializers.BooleanField()


class AwaitingSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="uuid")
    hash = serializers.CharField()
    role = serializers.CharField(source="pending.role")
    is_plain = serializers.SerializerMethodField(help_text="It says only that nothing was found.")

    def get_is_plain(self, entry: Entry) -> bool:
        return is_plain(entry)


class SheetRowSerializer(serializers.Serializer):
    train = serializers.IntegerField(source="train.id")
    number = serializers.CharField(source="train.number")
    state = serializers.ChoiceField(TrainState.choices, source="status.state")
    route = serializers.CharField()
    track = serializers.CharField()
    departs_at = serializers.DateTimeField(allow_null=True)
    returns_at = serializers.DateTimeField(source="asked.returns_at", allow_null=True)
    is_reserve = serializers.BooleanField()
    is_at_risk = serializers.BooleanField()
    is_released = serializers.SerializerMethodField(help_text="For this day.")
    last_run = LastRunSerializer(allow_null=True)
    work_due = serializers.SerializerMethodField(help_text="Periods to meet before it can go.")
    awaiting = AwaitingSerializer(source="status.awaiting", many=True)
    has_reservations = serializers.BooleanField(source="status.has_reservations")
    full_fingerprint = serializers.CharField(source="status.full_fingerprint")

    def get_is_released(self, row: Row) -> bool:
        return row.release is not None

    def get_work_due(self, row: Row) -> list[str]:
        overdue = (b.deadline_status for b in row.status.readiness.blockers if not b.awaiting)
        return sorted({status.key for status in (*filter(None, overdue), *row.passing)})


class DepotSheetSerializer(serializers.Serializer):
    unit = serializers.IntegerField(source="unit.id")
    day = serializers.DateField(source="day.date")
    needed = serializers.SerializerMethodField(help_text="The day's routes.")
    covered = serializers.SerializerMethodField(
        help_text="Those whose train is released or has run."
    )
    without_train = serializers.SerializerMethodField()
    rows = SheetRowSerializer(many=True)

    def get_needed(self, sheet: DepotSheet) -> int:
        return len(sheet.day.departures)

    def get_covered(self, sheet: DepotSheet) -> int:
        return len(sheet.covered)

    def get_without_train(self, sheet: DepotSheet) -> list[str]:
        return [departure.route for departure in sheet.without_train]
