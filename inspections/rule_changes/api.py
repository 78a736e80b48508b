from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.journal.serializers import EntrySerializer
from inspections.rule_changes.inputs import (
    PeriodInput,
    PlanEndInput,
    PlanInput,
    RulebookInput,
    WaiverInput,
)
from inspections.rules.catalogue import catalogue
from inspections.web.viewsets import View, input_action


class Rules(View):
    pagination_class = None
    change = input_action("change", RulebookInput, EntrySerializer, detail=False)
    period = input_action("period", PeriodInput, EntrySerializer, detail=False)
    plan = input_action("plan", PlanInput, EntrySerializer, detail=False)
    plan_end = input_action("plan_end", PlanEndInput, EntrySerializer, detail=False)
    waiver = input_action("waiver", WaiverInput, EntrySerializer, detail=False)

    @extend_schema(responses=OpenApiTypes.OBJECT, operation_id="rules_retrieve")
    def list(self, request: Request) -> Response:
        """The limits and periods in force in words, and under `data` the rulebook itself."""
        rulebook = self.access.rulebook
        return Response({**catalogue(rulebook), "data": rulebook.data})
