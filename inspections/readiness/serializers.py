from typing import Any

from django.utils.translation import get_language
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.defects.serializers import DefectSerializer
from inspections.journal.serializers import CautionSerializer, uuid_of
from inspections.readiness.blockers import Cause, Readiness
from inspections.readiness.caution_labels import explain_cautions
from inspections.readiness.labels import explain_blocker
from inspections.readiness.models import Permit, Waiver
from inspections.web.requests import access_for


class TermSerializer(serializers.Serializer):
    text = serializers.CharField()
    hours = serializers.CharField()
    km = serializers.CharField()
    url = serializers.CharField(help_text="The page on which the figure is mended, if it can be.")


class BlockerSerializer(serializers.Serializer):
    cause = serializers.ChoiceField([cause.value for cause in Cause])
    asset = serializers.IntegerField()
    asset_label = serializers.CharField()
    text = serializers.CharField()
    citation = serializers.CharField()
    defect = serializers.IntegerField(allow_null=True)
    hold = serializers.IntegerField(allow_null=True)
    period = serializers.CharField(allow_null=True)
    procedure = serializers.CharField(allow_null=True, help_text="The work that is owed.")
    awaiting = serializers.CharField(help_text="Whose signature would clear it, if anyone's.")
    sum = TermSerializer(many=True, help_text="The running behind work that is overdue by use.")
    action = serializers.CharField()
    url = serializers.CharField(help_text="The page with the remedy.")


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
    cautions = serializers.SerializerMethodField(help_text="Empty only if the state is clean.")
    speed_limit_kmh = serializers.IntegerField(allow_null=True)
    permit = PermitSerializer(allow_null=True)

    @extend_schema_field(CautionSerializer(many=True))
    def get_cautions(self, readiness: Readiness) -> list[dict[str, Any]]:
        rulebook = access_for(self.context["request"]).rulebook
        return readiness.once(
            ("cautions", get_language()),
            lambda: explain_cautions(readiness.cautions, readiness.restrictions, rulebook),
        )

    @extend_schema_field(BlockerSerializer(many=True))
    def get_blockers(self, readiness: Readiness) -> list[dict[str, Any]]:
        rulebook = access_for(self.context["request"]).rulebook
        return [explain_blocker(blocker, rulebook) for blocker in readiness.blockers]
