from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.journal.serializers import CautionSerializer, ResultSerializer, uuid_of
from inspections.readiness.caution_labels import explain_cautions
from inspections.readiness.labels import explain_blocker
from inspections.readiness.serializers import BlockerSerializer, PermitSerializer
from inspections.web.requests import access_for
from track.drafting import as_typed
from track.layout_changes import LayoutEntry
from track.models import Closure, LayoutVersion, Profile, Recording, SpeedWarning
from track.morning import SectionStatus, State


class SpanSerializer(serializers.Serializer):
    start_mm = serializers.IntegerField(source="start", help_text="Real distance from ПК 0.")
    end_mm = serializers.IntegerField(source="end")


def spans(**kwargs: Any) -> SpanSerializer:
    return SpanSerializer(many=True, **kwargs)


class SectionSerializer(serializers.Serializer):
    name = serializers.CharField(source="section.name")
    station = serializers.IntegerField(source="section.station", allow_null=True)
    place = serializers.CharField()
    start_mm = serializers.IntegerField(source="section.span.start")
    end_mm = serializers.IntegerField(source="section.span.end")
    state = serializers.ChoiceField(State.choices)
    speed_limit_kmh = serializers.IntegerField(
        allow_null=True, help_text="The lowest in it; 0 if any of it is closed."
    )
    cautions = serializers.SerializerMethodField(help_text="Empty only if the state is clean.")
    report = serializers.UUIDField(source="report.entry.uuid", allow_null=True)
    blockers = serializers.SerializerMethodField()
    defects = serializers.SerializerMethodField(help_text="Open, but not blocking.")
    warnings = serializers.SerializerMethodField()
    closures = serializers.SerializerMethodField()
    unwarned = serializers.SerializerMethodField(
        help_text="Work that owes the first trains a warning."
    )
    permits = PermitSerializer(many=True)

    @extend_schema_field(BlockerSerializer(many=True))
    def get_blockers(self, status: SectionStatus) -> list[dict[str, Any]]:
        rulebook = access_for(self.context["request"]).rulebook
        return [explain_blocker(blocker, rulebook) for blocker in status.blockers]

    @extend_schema_field(CautionSerializer(many=True))
    def get_cautions(self, status: SectionStatus) -> list[dict[str, Any]]:
        rulebook = access_for(self.context["request"]).rulebook
        return explain_cautions(status.cautions, status.restrictions, rulebook)

    def get_defects(self, status: SectionStatus) -> list[int]:
        return [defect.id for defect in status.restrictions]

    def get_warnings(self, status: SectionStatus) -> list[int]:
        return [warning.id for warning in status.warnings]

    def get_unwarned(self, status: SectionStatus) -> list[UUID]:
        return [entry.uuid for entry in status.unwarned]

    def get_closures(self, status: SectionStatus) -> list[int]:
        return [closure.id for closure in status.closures]


class SpeedSerializer(serializers.Serializer):
    span = SpanSerializer()
    speed_limit_kmh = serializers.IntegerField(source="kmh", help_text="0 where it is closed.")
    is_closed = serializers.BooleanField()


class OwedSerializer(serializers.Serializer):
    period = serializers.CharField()
    state = serializers.ChoiceField(["overdue", "due"])
    spans = spans()


class TrackSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="track.id")
    number = serializers.CharField(source="track.number")
    line = serializers.IntegerField(source="track.line_id", allow_null=True)
    span = SpanSerializer(source="track.span", allow_null=True)
    sections = SectionSerializer(many=True)
    speeds = SpeedSerializer(
        many=True, help_text="From warnings, defects and closures: the lowest."
    )
    owed = OwedSerializer(many=True)
    fingerprint = serializers.CharField(help_text="Of its open defects and cautions.")


class LayoutSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    layout = serializers.SerializerMethodField(
        help_text="In the form in which a layout is proposed."
    )

    class Meta:
        model = LayoutVersion
        fields = ["id", "entry", "since", "until", "layout"]

    def get_layout(self, version: LayoutVersion) -> dict[str, Any]:
        return as_typed(LayoutEntry(version.entry).layout)


class PlaceQuery(serializers.Serializer):
    place = serializers.CharField(
        max_length=200, help_text="A point, a stretch or a section's name."
    )


class PlaceSerializer(serializers.Serializer):
    place = serializers.CharField()
    span = SpanSerializer()
    passport = serializers.DictField(help_text="The values that the limits use there.")
    has_design = serializers.BooleanField()


class ProfileSerializer(serializers.ModelSerializer):
    class Meta:
        model = Profile
        fields = ["id", "instrument", "columns", "encoding"]


class RailSerializer(serializers.Serializer):
    span = SpanSerializer()
    side = serializers.CharField(source="laid.side")
    rail_type = serializers.CharField(source="laid.rail_type")
    laid_at = serializers.DateTimeField(source="laid.laid_at", allow_null=True)
    marking = serializers.CharField(source="laid.marking")
    welds_mm = serializers.ListField(child=serializers.IntegerField(), source="welds")
    is_replacement = serializers.BooleanField(source="laid.is_replacement")


class RunRoughnessSerializer(serializers.Serializer):
    recording = serializers.UUIDField()
    measured_at = serializers.DateTimeField()
    mm = serializers.DecimalField(None, 3, help_text="The standard deviation, on the rougher rail.")


class RoughnessSerializer(serializers.Serializer):
    span = SpanSerializer()
    measure = serializers.CharField()
    limit_mm = serializers.DecimalField(None, 3, source="limit", allow_null=True)
    runs = RunRoughnessSerializer(many=True)
    is_worked_on = serializers.BooleanField(help_text="Since its last run.")
    earliest = serializers.DateField(allow_null=True)
    expected = serializers.DateField(allow_null=True)
    latest = serializers.DateField(allow_null=True)


class RecordingSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    entry = uuid_of(allow_null=True)
    verdict = serializers.CharField(source="entry.verdict", allow_null=True)

    class Meta:
        model = Recording
        fields = [
            *("id", "track", "instrument", "author", "uploaded_at", "measured_at", "file_name"),
            *("sha256", "encoding", "sheet", "columns", "preview", "state", "percent", "problem"),
            *("entry", "verdict", "run"),
        ]


class SightingSerializer(serializers.Serializer):
    span = SpanSerializer()
    peak_mm = serializers.IntegerField(source="peak")
    rail = serializers.CharField(source="side")
    result = ResultSerializer()


class SpreadSerializer(serializers.Serializer):
    span = SpanSerializer()
    by_channel = serializers.DictField(child=serializers.CharField(), help_text="In millimetres.")
    is_partial = serializers.BooleanField(help_text="Under half of it was measured.")


class DoubtSerializer(serializers.Serializer):
    span = SpanSerializer()
    channel = serializers.CharField()
    cause = serializers.CharField(help_text="`frozen`, `spiky` or `noisy`.")


class AnalysisSerializer(serializers.Serializer):
    span = SpanSerializer()
    samples = serializers.IntegerField()
    step_mm = serializers.IntegerField()
    is_falling = serializers.BooleanField()
    dropouts = serializers.DictField(
        child=serializers.IntegerField(), help_text="By channel in the file."
    )
    covered = spans(help_text="Judged in full: what counts toward the deadline.")
    gaps = spans()
    unjudged = spans()
    doubts = DoubtSerializer(many=True, help_text="Where the instrument is not believed.")
    missing = serializers.ListField(child=serializers.CharField())
    findings = SightingSerializer(many=True)
    standard_deviations = SpreadSerializer(source="spreads", many=True)


class CounterpartQuery(serializers.Serializer):
    other = serializers.UUIDField(required=False, help_text="If absent, the run before this one.")


class GrowthSerializer(serializers.Serializer):
    span = SpanSerializer()
    channel = serializers.CharField()
    before = serializers.DecimalField(None, 3)
    after = serializers.DecimalField(None, 3)


class ComparisonSerializer(serializers.Serializer):
    earlier = serializers.UUIDField()
    later = serializers.UUIDField()
    shift_mm = serializers.IntegerField(
        allow_null=True, help_text="Added to the earlier run's chainage. Null if they do not match."
    )
    drift_mm = serializers.IntegerField(help_text="How much that shift changes along the run.")
    likeness = serializers.DecimalField(None, 3)
    growth = GrowthSerializer(many=True, help_text="Of the standard deviation, the fastest first.")


class WarningSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    ended_by = uuid_of(allow_null=True)
    number = serializers.IntegerField(allow_null=True, help_text="It may change with the month.")
    state = serializers.SerializerMethodField()
    is_past_term = serializers.SerializerMethodField()

    class Meta:
        model = SpeedWarning
        fields = [
            *("id", "number", "entry", "asset", "turnout", "line", "place", "start_mm", "end_mm"),
            *("speed_limit_kmh", "reason", "precautions", "starts_at", "ends_at", "trains"),
            *("delegate", "defect", "state", "is_past_term", "ordered_at", "ended_at", "ended_by"),
        ]

    @extend_schema_field(serializers.ChoiceField(SpeedWarning.State.choices))
    def get_state(self, warning: SpeedWarning) -> str:
        return warning.state(access_for(self.context["request"]).now).value

    def get_is_past_term(self, warning: SpeedWarning) -> bool:
        return warning.is_past_term(access_for(self.context["request"]).now)


class ClosureSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    opening = uuid_of(allow_null=True)
    place = serializers.CharField(source="entry.place")
    state = serializers.ChoiceField(Closure.State.choices)

    class Meta:
        model = Closure
        fields = [
            *("id", "track", "entry", "place", "start_mm", "end_mm", "state", "planned_until"),
            *("closed_at", "opening", "opened_at"),
        ]
