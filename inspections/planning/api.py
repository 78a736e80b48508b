from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.journal.serializers import EntrySerializer
from inspections.planning import inputs
from inspections.planning.calendar import calendar_of, days_of_month
from inspections.planning.models import Draft
from inspections.planning.month import month_plan
from inspections.planning.needs import wholes_in
from inspections.planning.report import report_of
from inspections.planning.results import Result
from inspections.planning.serializers import (
    PlanDraftSerializer,
    PlanReportSerializer,
    PlanSerializer,
)
from inspections.printouts.api import PrintoutSerializer
from inspections.web.viewsets import View, input_action


class Plans(View):
    """A plan is that of one unit's own assets, for one month."""

    queryset, pagination_class = Draft.objects.none(), None

    draft = input_action("draft", inputs.PlanDraftInput, PlanDraftSerializer, detail=False)
    propose = input_action("propose", inputs.PlanProposalInput, EntrySerializer, detail=False)
    print = input_action("print", inputs.PlanPrintInput, PrintoutSerializer, detail=False)

    def _asked(self) -> Any:
        asked = self.asked(inputs.PlanInput).validated_data
        return asked["unit"], asked["month"]

    @extend_schema(parameters=[inputs.PlanInput], responses=PlanSerializer, filters=False)
    @action(["get"], detail=False)
    def month(self, request: Request) -> Response:
        """Its state, the progress of its draft, each day's load, and what falls due."""
        unit, month = self._asked()
        wholes = list(wholes_in(unit, self.access.metro))
        calendar = calendar_of(unit, wholes, wholes, days_of_month(month), self.access)
        return Response(
            PlanSerializer({"plan": month_plan(unit, month), "calendar": calendar}).data
        )

    @extend_schema(parameters=[inputs.PlanInput], responses=PlanReportSerializer, filters=False)
    @action(["get"], detail=False)
    def report(self, request: Request) -> Response:
        """Plan against done."""
        unit, month = self._asked()
        report = report_of(unit, month, self.access)
        orders = [{"order": row.order.uuid, "result": result} for row, result in report.lines]
        counts = {each.value: report.counts[each] for each in Result}
        return Response(PlanReportSerializer({"counts": counts, "orders": orders}).data)
