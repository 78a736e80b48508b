from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.journal.models import Placement
from inspections.journal.serializers import uuid_of
from inspections.register.models import Asset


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
