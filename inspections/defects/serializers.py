from rest_framework import serializers

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect, Hold
from inspections.journal.serializers import uuid_of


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
