from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.journal.explaining import explain_blocker, explain_defect
from inspections.journal.models import (
    Defect,
    Hold,
    Journal,
    Permit,
    Placement,
    Waiver,
)
from inspections.journal.readiness import Readiness
from inspections.register.models import Asset
from inspections.web.api_errors import BlockerSerializer
from inspections.web.requests import access_for


def uuid_of(**kwargs: Any) -> serializers.SlugRelatedField:
    return serializers.SlugRelatedField("uuid", read_only=True, **kwargs)


class AssetSerializer(serializers.ModelSerializer):
    class Meta:
        model = Asset
        fields = [
            *("id", "kind", "number", "name", "unit", "line", "station", "status"),
            *("responsible", "parent", "position", "passport"),
        ]
        read_only_fields = fields


class PlacementSerializer(serializers.ModelSerializer):
    part_number = serializers.CharField(source="part.number")
    parent_number = serializers.CharField(source="parent.number")
    fitted_by = uuid_of()
    removed_by = uuid_of(allow_null=True)

    class Meta:
        model = Placement
        fields = [
            *("id", "part", "part_number", "parent", "parent_number", "position"),
            *("fitted_at", "fitted_by", "removed_at", "removed_by"),
        ]


class PlacedSerializer(serializers.ModelSerializer):
    class Meta:
        model = Asset
        fields = ["id", "kind", "number", "parent", "position"]


class FormationSerializer(PlacedSerializer):
    above = serializers.SerializerMethodField(help_text="Its parent, that one's parent, and so on.")
    parts = serializers.SerializerMethodField(help_text="Its parts, each followed by its own.")

    class Meta(PlacedSerializer.Meta):
        fields = [*PlacedSerializer.Meta.fields, "above", "parts"]

    @extend_schema_field(PlacedSerializer(many=True))
    def get_above(self, asset: Asset) -> Any:
        return PlacedSerializer(asset.parents(), many=True).data

    @extend_schema_field(PlacedSerializer(many=True))
    def get_parts(self, asset: Asset) -> Any:
        return PlacedSerializer(asset.with_parts()[1:], many=True).data


class JournalSerializer(serializers.ModelSerializer):
    class Meta:
        model = Journal
        fields = ["id", "unit", "book", "last_number", "last_seq", "head"]


class DefectSerializer(serializers.ModelSerializer):
    check = serializers.CharField(source="check_key")
    fingerprint = serializers.CharField(help_text="Send it back as `seen` to void the defect.")
    entry = uuid_of()
    closed_by = uuid_of(allow_null=True)
    responsible_unit = serializers.IntegerField(source="asset.unit_id")
    explanation = serializers.SerializerMethodField(help_text="text, citation and remedy.")

    class Meta:
        model = Defect
        fields = [
            *("id", "asset", "check", "side", "place", "severity", "speed_limit_kmh", "found_at"),
            *("explanation", "measured", "responsible_unit", "repair_by", "repeats", "entry"),
            *("closed_by", "fingerprint", "start_mm", "end_mm", "peak_mm"),
        ]

    def get_explanation(self, defect: Defect) -> dict[str, str]:
        return explain_defect(defect)


class HoldSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    lifted_by = uuid_of(allow_null=True)
    incomplete = serializers.CharField(
        source="family",
        help_text="The procedure of an incomplete entry; empty for a worker's hold.",
    )

    class Meta:
        model = Hold
        fields = ["id", "asset", "entry", "incomplete", "lifted_by"]


class PermitSerializer(serializers.ModelSerializer):
    entry = uuid_of()

    class Meta:
        model = Permit
        fields = ["entry", "purpose", "expires_at"]


class WaiverSerializer(serializers.ModelSerializer):
    entry = uuid_of()

    class Meta:
        model = Waiver
        fields = ["id", "unit", "period", "last_day", "entry"]


class ReadinessSerializer(serializers.Serializer):
    blockers = serializers.SerializerMethodField()
    restrictions = DefectSerializer(many=True)
    speed_limit_kmh = serializers.IntegerField(allow_null=True)
    permit = PermitSerializer(allow_null=True)

    @extend_schema_field(BlockerSerializer(many=True))
    def get_blockers(self, readiness: Readiness) -> list[dict[str, Any]]:
        rulebook = access_for(self.context["request"]).rulebook
        return [explain_blocker(blocker, rulebook) for blocker in readiness.blockers]
