from datetime import date
from typing import Any

from django.db.models import QuerySet
from django_filters.utils import translate_validation
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import DeadlineStatus
from inspections.mail.models import Attempt, Message
from inspections.mail.outbox import send_again
from inspections.notifications.expiries import EXPIRIES
from inspections.overview import filters
from inspections.overview.figure_pages import MonthInput, MonthlyReportInput
from inspections.overview.lists import as_statuses
from inspections.overview.outbox_pages import messages_for, unheard
from inspections.printouts.api import PrintoutSerializer
from inspections.register.access import in_scope
from inspections.rules.periods import State
from inspections.web.requests import access_for
from inspections.web.viewsets import Readable, View, input_action


def amount(**kwargs: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=2, **kwargs)


class DeadlineSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="deadline.id")
    asset = serializers.IntegerField(source="asset.id")
    period = serializers.CharField(source="key")
    blocks = serializers.BooleanField(source="period.blocks")
    state = serializers.SerializerMethodField()
    done_at = serializers.DateTimeField(source="due.done_at", allow_null=True)
    due_on = serializers.DateField(source="due.due_on", allow_null=True)
    is_called = serializers.BooleanField(source="due.is_called", help_text="Due after an event.")
    hours_used = amount(source="due.used.hours")
    hours_left = amount(source="due.hours_left", allow_null=True)
    km_used = amount(source="due.used.km")
    km_left = amount(source="due.km_left", allow_null=True, help_text="To the nominal distance.")
    extended_km = amount(source="due.extended_km", allow_null=True, help_text="An approved limit.")
    expected_on = serializers.DateField(
        allow_null=True, help_text="When the distance should be reached, by recent running."
    )

    @extend_schema_field(serializers.ChoiceField([state.value for state in State]))
    def get_state(self, status: DeadlineStatus) -> str:
        return status.due.state(access_for(self.context["request"]).now).value


class Deadlines(Readable):
    queryset = Deadline.objects.select_related("asset")
    serializer_class, filterset_class = DeadlineSerializer, filters.Deadlines
    shown = staticmethod(as_statuses)


class DueSerializer(serializers.Serializer):
    uid = serializers.CharField()
    what = serializers.CharField(source="label")
    subject = serializers.CharField(source="asset_label")
    state = serializers.ChoiceField([state.value for state in State])
    due_on = serializers.DateField(allow_null=True)
    url = serializers.CharField(help_text="The page with its form.")


class Expiries(View):
    queryset, serializer_class, filter_backends = Deadline.objects.none(), DueSerializer, []

    @extend_schema(
        parameters=[
            OpenApiParameter("source", str, "path", enum=list(EXPIRIES)),
            OpenApiParameter("show", str, enum=["near", "overdue"]),
            OpenApiParameter("on", date),
            *(OpenApiParameter(name, int) for name in ("unit", "responsible")),
        ]
    )
    def list(self, request: Request, source: str) -> Response:
        """Repair dates, certificates or calibrations."""
        expiry = EXPIRIES[source](self.access.metro, self.access.today)
        rows = in_scope(expiry.rows(), self.access)
        filtered = filters.Expiring(request.query_params, rows, request=request, expiry=expiry)
        if not filtered.is_valid():
            raise translate_validation(filtered.errors)
        page = map(expiry.describe, self.paginate_queryset(filtered.qs) or [])
        return self.get_paginated_response(DueSerializer(page, many=True).data)


class TallySerializer(serializers.Serializer):
    name = serializers.CharField()
    on_time = serializers.IntegerField()
    late = serializers.IntegerField()
    overdue = serializers.IntegerField(help_text="Now.")


class DefectTallySerializer(serializers.Serializer):
    name = serializers.CharField()
    found = serializers.IntegerField()
    repaired = serializers.IntegerField()
    open_by_age = serializers.ListField(
        child=serializers.IntegerField(), help_text="Up to 7, 30 and 90 days, and older."
    )
    past_repair_date = serializers.IntegerField()


class OverviewSerializer(serializers.Serializer):
    total = TallySerializer()
    units = TallySerializer(many=True)
    work = TallySerializer(many=True)
    defects = DefectTallySerializer(many=True)


class Overview(View):
    pagination_class = None
    print = input_action("print", MonthlyReportInput, PrintoutSerializer, detail=False)

    @extend_schema(
        parameters=[
            OpenApiParameter("month", str, required=True, pattern=r"^\d{4}-\d\d$"),
            OpenApiParameter("unit", int),
        ],
        responses=OverviewSerializer,
        operation_id="overview_retrieve",
    )
    def month(self, request: Request) -> Response:
        """A month's work done on time and late, what is overdue, and defects by age."""
        asked = MonthInput(data=request.query_params, context={"request": request})
        asked.is_valid(raise_exception=True)
        return Response(OverviewSerializer(asked.save()).data)


class AttemptSerializer(serializers.ModelSerializer):
    class Meta:
        model = Attempt
        fields = ["at", "outcome", "reply"]


class MessageSerializer(serializers.ModelSerializer):
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Message
        fields = [
            *("id", "message_id", "person", "address", "subject", "created_at", "state"),
            *("next_attempt_at", "attempts"),
        ]


class Messages(Readable):
    """The outbox, for administrators and auditors."""

    queryset, serializer_class, filterset_class = (
        Message.objects.none(),
        MessageSerializer,
        filters.Messages,
    )

    def get_queryset(self) -> QuerySet[Message]:
        is_schema = getattr(self, "swagger_fake_view", False)
        return Message.objects.none() if is_schema else messages_for(self.access)

    @extend_schema(request=None)
    @action(["post"], detail=True, url_path="send-again")
    def again(self, request: Request, pk: str) -> Response:
        """To the person's address as it now is."""
        message = send_again(message=self.get_object(), by=self.access.person, now=self.access.now)
        return Response(MessageSerializer(message).data)

    @extend_schema(responses=DueSerializer(many=True), filters=False)
    @action(["get"], detail=False, pagination_class=None, url_path="unheard")
    def nobody(self, request: Request) -> Response:
        """The deadlines that have nobody to remind."""
        messages_for(self.access)
        return Response(DueSerializer(unheard(self.access), many=True).data)
