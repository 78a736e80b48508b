from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.journal.serializers import EntrySerializer
from inspections.rule_changes.figures import rules_to_settle
from inspections.rule_changes.inputs import (
    FiguresInput,
    NewerRulesInput,
    PeriodInput,
    PlanEndInput,
    PlanInput,
    RulebookInput,
    WaiverInput,
)
from inspections.rule_changes.proposals import has_newer_rules
from inspections.rules.catalogue import catalogue
from inspections.web.viewsets import View, input_action


class Rules(View):
    pagination_class = None
    change = input_action("change", RulebookInput, EntrySerializer, detail=False)
    adopt = input_action("adopt", NewerRulesInput, EntrySerializer, detail=False)
    figures = input_action("figures", FiguresInput, EntrySerializer, detail=False)
    period = input_action("period", PeriodInput, EntrySerializer, detail=False)
    plan = input_action("plan", PlanInput, EntrySerializer, detail=False)
    plan_end = input_action("plan_end", PlanEndInput, EntrySerializer, detail=False)
    waiver = input_action("waiver", WaiverInput, EntrySerializer, detail=False)

    @extend_schema(responses=OpenApiTypes.OBJECT, operation_id="rules_retrieve")
    def list(self, request: Request) -> Response:
        """The limits and periods in force in words, and under `data` the rulebook itself."""
        rulebook, is_outdated = self.access.rulebook, has_newer_rules(self.access.metro)
        return Response({**catalogue(rulebook), "data": rulebook.data, "has_newer": is_outdated})

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=False)
    def unsettled(self, request: Request) -> Response:
        """The rules that are provisional or unset, worst first, with the slots of their figures."""
        rules = [
            {
                "key": rule.key,
                "label": f"{rule.group}: {rule.label}",
                "urgency": rule.urgency.name.lower(),
                "is_set": rule.is_set,
                "slots": {slot.name: slot.value for line in rule.lines for slot in line.slots},
            }
            for rule in rules_to_settle(self.access.metro)
        ]
        return Response({"rules": rules})
