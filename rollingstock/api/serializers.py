from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.assets.serializers import AssetSerializer
from inspections.journal.serializers import EntrySerializer, uuid_of
from inspections.overview.api import DeadlineSerializer, amount
from inspections.readiness.serializers import ReadinessSerializer
from inspections.rules.periods import State
from rollingstock.models import Release, Remark
from rollingstock.train_status import TrainState, TrainStatus
from rollingstock.wear.history import Series, Wear
from rollingstock.wear.labels import forecast_text


class ReleaseSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    acceptance = uuid_of(allow_null=True, help_text="By the driver who took it over last.")
    lapsed_by = uuid_of(allow_null=True, help_text="The entry that blocked the train, if one did.")
    is_planned = serializers.BooleanField(help_text="The real figures are not entered yet.")

    class Meta:
        model = Release
        fields = [
            *("id", "train", "entry", "day", "valid_until", "lapsed_at", "lapse", "is_planned"),
            *("lapsed_by", "acceptance", "departs_at", "route"),
        ]


class TrainSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="train.id", help_text="The same as the asset's.")
    kind = serializers.CharField(source="train.kind")
    number = serializers.CharField(source="train.number")
    state = serializers.ChoiceField(TrainState.choices)
    awaiting = serializers.SerializerMethodField(help_text="The roles whose signatures it awaits.")
    readiness = ReadinessSerializer()
    release = ReleaseSerializer(allow_null=True, help_text="The one in force.")
    formation = serializers.SerializerMethodField()
    fingerprint = serializers.CharField(help_text="Send it back as `seen` to release or accept.")
    full_fingerprint = serializers.CharField(help_text="The same, and covers its cautions too.")

    def get_formation(self, status: TrainStatus) -> list[dict[str, Any]]:
        return [dict(car) for car in status.formation]

    def get_awaiting(self, status: TrainStatus) -> list[str]:
        return list(dict.fromkeys(entry.pending.role for entry in status.awaiting))


class Uuids(serializers.ListField):
    child = serializers.UUIDField()

    def to_representation(self, data: Any) -> list[Any]:
        return [entry.uuid for entry in data]


class GroundSerializer(serializers.Serializer):
    period = serializers.CharField(source="key")
    blocks = serializers.BooleanField(source="period.blocks")
    assets = serializers.ListField(child=serializers.IntegerField())
    state = serializers.ChoiceField([state.value for state in State])
    done_at = serializers.DateTimeField(source="due.done_at", allow_null=True)
    due_on = serializers.DateField(source="due.due_on", allow_null=True)
    hours_used = amount(source="due.used.hours")
    km_used = amount(source="due.used.km")
    extended_km = amount(source="due.extended_km", allow_null=True)
    entries = Uuids(help_text="The work that met it.")
    leave = serializers.UUIDField(
        source="leave.uuid", allow_null=True, help_text="An extension or a waiver."
    )


class GroundsSerializer(serializers.Serializer):
    entry = EntrySerializer(help_text="Its `details` hold the formation and the restrictions.")
    periods = GroundSerializer(many=True)
    work_before = Uuids(help_text="Entries since the train's previous release.")


class RemarkSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    text = serializers.CharField(source="entry.remark")
    recorded_at = serializers.DateTimeField(source="entry.recorded_at")
    verdict = serializers.CharField(source="entry.verdict", help_text="Where it opened a defect.")
    state = serializers.ChoiceField(Remark.State.choices)
    answer = uuid_of(allow_null=True, help_text="A driver signs or rejects this entry.")

    class Meta:
        model = Remark
        fields = [
            *("id", "asset", "topic", "text", "recorded_at", "verdict", "state", "entry"),
            *("answer", "times", "repeats"),
        ]


class FleetSerializer(serializers.Serializer):
    asset = AssetSerializer()
    km = amount(source="lifetime.km", help_text="Over its life.")
    hours = amount(source="lifetime.hours", help_text="Since the records began.")
    km_per_day = amount(help_text="Over the last four weeks.")
    next_work = DeadlineSerializer(allow_null=True)


class EndSerializer(serializers.Serializer):
    km_left = serializers.IntegerField(allow_null=True)
    day = serializers.DateField(allow_null=True, help_text="Null if it has not run lately.")


class PointSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    km = serializers.IntegerField()
    value = serializers.CharField()
    is_turning = serializers.BooleanField()


class SeriesSerializer(serializers.Serializer):
    reading = serializers.CharField()
    status = serializers.ChoiceField(["past_limit", "too_few", "no_trend", "forecast"])
    text = serializers.CharField()
    limit = serializers.CharField(allow_null=True, help_text="The one that it is heading for.")
    expected = EndSerializer()
    earliest = EndSerializer()
    latest = EndSerializer()
    points = PointSerializer(many=True)


class OutlookSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="wheelset.id", help_text="The same as the asset's.")
    number = serializers.CharField(source="wheelset.number")
    km = serializers.IntegerField()
    expected_day = serializers.DateField(allow_null=True, help_text="Of its first limit.")
    earliest_day = serializers.DateField(allow_null=True)


class WearSerializer(OutlookSerializer):
    series = serializers.SerializerMethodField()

    @extend_schema_field(SeriesSerializer(many=True))
    def get_series(self, wear: Wear) -> Any:
        return SeriesSerializer([_series(wear, each) for each in wear.series], many=True).data


def _series(wear: Wear, series: Series) -> dict[str, Any]:
    key, ends = series.reading.key, wear.ends(series)
    status = "too_few" if not series.trend else "no_trend" if ends.earliest is None else "forecast"
    return {
        "reading": key,
        "status": "past_limit" if series.is_past_limit else status,
        "text": forecast_text(wear, series),
        "limit": f"{series.crossing.limit:g}" if series.crossing and status == "forecast" else None,
        **{
            name: {"km_left": wear.km_left(km), "day": wear.day(km)}
            for name, km in ends._asdict().items()
        },
        "points": [
            {"at": m.at, "km": m.km, "value": m.readings[key], "is_turning": m.is_turning}
            for m in series.measurements
            if key in m.readings
        ],
    }


class LathePlanSerializer(serializers.Serializer):
    within = serializers.DictField(
        child=OutlookSerializer(many=True), help_text="By days: 30, 60 and 90. Each is listed once."
    )
    possibly = OutlookSerializer(many=True, help_text="Only their range begins within 90 days.")
    too_few = OutlookSerializer(many=True)
