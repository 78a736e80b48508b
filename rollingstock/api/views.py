from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.assets.filters import Assets
from inspections.journal.serializers import EntrySerializer
from inspections.register.access import in_scope
from inspections.register.models import Asset
from inspections.web.viewsets import Readable, View, input_action
from rollingstock import filters, inputs, night_inputs
from rollingstock.api import night_serializers as night
from rollingstock.api import serializers as out
from rollingstock.fleet import FLEET, fleet_rows
from rollingstock.models import TRAINS, Route
from rollingstock.night_sheet import night_sheets
from rollingstock.pages.releases import RELEASES
from rollingstock.pages.remarks import REMARKS
from rollingstock.release_basis import periods_met, work_before
from rollingstock.train_status import statuses
from rollingstock.wear.history import wear_of
from rollingstock.wear.lathe import WHEELSETS, lathe_plan


class Trains(Readable):
    """Passenger trains and works trains, each with its state."""

    queryset = Asset.objects.filter(kind__in=TRAINS)
    serializer_class, filterset_class = out.TrainSerializer, Assets
    shown = staticmethod(lambda rows, access: statuses(rows, metro=access.metro, now=access.now))
    release = input_action("release", inputs.ReleaseInput, EntrySerializer)
    accept = input_action("accept", inputs.AcceptanceInput, EntrySerializer)
    release_many = input_action(
        "release_many", night_inputs.ReleasesInput, night.OutcomeSerializer, detail=False
    )
    runs = input_action("runs", night_inputs.RunsInput, night.OutcomeSerializer, detail=False)
    allocate = input_action(
        "allocate", night_inputs.AllocationsInput, night.AllocationsSerializer, detail=False
    )

    @extend_schema(responses=night.DepotSheetSerializer(many=True), filters=True)
    @action(["get"], detail=False, pagination_class=None)
    def sheet(self, request: Request) -> Response:
        """The night sheet of each depot: its trains by departure, against its timetable."""
        trains = self.filter_queryset(self.get_queryset()).filter(status=Asset.Status.IN_SERVICE)
        sheets = night_sheets(trains, metro=self.access.metro, now=self.access.now)
        return Response(night.DepotSheetSerializer(sheets, many=True).data)


class Routes(mixins.ListModelMixin, View):
    """The depots' timetables."""

    queryset, serializer_class = Route.objects.all(), night.RouteSerializer
    timetable = input_action(
        "timetable", night_inputs.TimetableInput, night.TimetableSerializer, detail=False
    )


class Releases(Readable):
    queryset = RELEASES
    serializer_class, filterset_class = out.ReleaseSerializer, filters.Releases

    @extend_schema(responses=out.GroundsSerializer)
    @action(["get"], detail=True)
    def grounds(self, request: Request, pk: str) -> Response:
        """Why the train was released, from the records of that time."""
        release = self.get_object()
        found = {
            "entry": release.entry,
            "periods": periods_met(release, self.access.metro),
            "work_before": in_scope(work_before(release), self.access).only("uuid").order_by("id"),
        }
        return Response(out.GroundsSerializer(found).data)


class Remarks(Readable):
    """Drivers' remarks (ТУ-152)."""

    queryset = REMARKS
    serializer_class, filterset_class = out.RemarkSerializer, filters.Remarks
    answer = input_action("answer", inputs.AnswerInput, EntrySerializer)

    @extend_schema(request=inputs.RemarkInput, responses={201: out.RemarkSerializer})
    def create(self, request: Request) -> Response:
        """`topic` is a key of the rulebook's `remark_topics`, or a fault of `car.inspection`."""
        remark = self.carry_out(inputs.RemarkInput).driver_remark
        return Response(out.RemarkSerializer(remark).data, status=201)


class Fleet(Readable):
    """Rolling stock with its lifetime totals and its next work."""

    queryset = FLEET
    serializer_class, filterset_class = out.FleetSerializer, Assets
    shown = staticmethod(fleet_rows)


class Wheelsets(Readable):
    """Each wheelset's readings against distance, and the forecast from them."""

    queryset = WHEELSETS
    serializer_class, filterset_class = out.WearSerializer, Assets
    shown = staticmethod(lambda rows, access: wear_of(rows, metro=access.metro, now=access.now))

    @extend_schema(responses=out.LathePlanSerializer, filters=True)
    @action(["get"], detail=False)
    def lathe(self, request: Request) -> Response:
        """What needs the lathe in the next 30, 60 and 90 days."""
        plan = lathe_plan(self.filter_queryset(self.get_queryset()), self.access)
        return Response(out.LathePlanSerializer(plan).data)
