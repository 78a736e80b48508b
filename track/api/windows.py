"""The night window in the API. Each step answers with its entry."""

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.journal.serializers import EntrySerializer, uuid_of
from inspections.printouts.api import PrintoutSerializer
from inspections.web.requests import access_for
from inspections.web.viewsets import Readable, input_action
from track import filters
from track.inputs import windows as inputs
from track.models import Booking, Earth, Window
from track.pages.windows import WINDOWS
from track.window.board import Night, nights_of
from track.window.occupants import BOOKINGS, EARTHS


class BookingSerializer(serializers.ModelSerializer):
    entry, order = uuid_of(), uuid_of(allow_null=True)
    state = serializers.SerializerMethodField()
    inside = serializers.IntegerField(help_text="People in the tunnel; 1 for a works train.")

    class Meta:
        model = Booking
        fields = [
            *("id", "window", "number", "entry", "order", "kind", "name", "track", "place"),
            *("start_mm", "end_mm", "starts_at", "ends_at", "leader", "people", "inside", "state"),
        ]
        read_only_fields = fields

    @extend_schema_field(serializers.ChoiceField(Booking.State.choices))
    def get_state(self, booking: Booking) -> str:
        return booking.state(access_for(self.context["request"]).now).value


class EarthSerializer(serializers.ModelSerializer):
    entry = uuid_of()

    class Meta:
        model = Earth
        fields = ["id", "window", "entry", "name", "track", "start_mm", "end_mm", "is_standing"]
        read_only_fields = fields


class WindowSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="window.id")
    line = serializers.IntegerField(source="window.line_id")
    day = serializers.DateField(source="window.day", help_text="On whose morning the night ends.")
    power = serializers.ChoiceField(Window.Power.choices, source="window.power")
    requests = BookingSerializer(many=True, source="bookings")
    earths = EarthSerializer(many=True)
    clashes = serializers.SerializerMethodField(help_text="Pairs of requests, by their ids.")

    def get_clashes(self, night: Night) -> list[list[int]]:
        return [[a.id, b.id] for a, b in night.clashes]


class Windows(Readable):
    """A line's night. It exists from its first request or step. The product switches nothing."""

    queryset, serializer_class, filterset_class = WINDOWS, WindowSerializer, filters.Windows
    shown = staticmethod(nights_of)

    power_off = input_action("power_off", inputs.PowerOffInput, EntrySerializer, detail=False)
    clear = input_action("clear", inputs.ClearanceInput, EntrySerializer)
    power_on = input_action("power_on", inputs.PowerOnInput, EntrySerializer)
    print = input_action("print", inputs.NightPrintInput, PrintoutSerializer)


class Bookings(Readable):
    """A gang's or a works train's stretch and hours in one night."""

    queryset, serializer_class = BOOKINGS.select_related("order"), BookingSerializer
    filterset_class = filters.InWindow

    going_in = input_action("going_in", inputs.GoingInInput, EntrySerializer)
    coming_out = input_action("coming_out", inputs.ComingOutInput, EntrySerializer)
    withdraw = input_action("withdraw", inputs.WithdrawalInput, EntrySerializer)

    @extend_schema(request=inputs.WorkRequestInput, responses={201: EntrySerializer})
    def create(self, request: Request) -> Response:
        return Response(EntrySerializer(self.carry_out(inputs.WorkRequestInput)).data, status=201)


class Earths(Readable):
    queryset, serializer_class, filterset_class = EARTHS, EarthSerializer, filters.InWindow

    remove = input_action("remove", inputs.EarthRemovalInput, EntrySerializer)

    @extend_schema(request=inputs.EarthInput, responses={201: EntrySerializer})
    def create(self, request: Request) -> Response:
        return Response(EntrySerializer(self.carry_out(inputs.EarthInput)).data, status=201)
