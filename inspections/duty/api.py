from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.defects.serializers import DefectSerializer, HoldSerializer
from inspections.duty import filters, inputs
from inspections.duty.models import OUTAGES, Outage
from inspections.duty.open_items import open_at
from inspections.duty.printing import station_entries
from inspections.journal.serializers import EntrySerializer, uuid_of
from inspections.printouts.api import PrintoutSerializer
from inspections.register.models import Asset, Station
from inspections.web.viewsets import Readable, View, input_action


class OutageSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="entry.uuid", help_text="That of the entry which began it.")
    kind = serializers.CharField(source="entry.kind")
    reason = serializers.CharField(source="entry.remark")
    state = serializers.ChoiceField(Outage.State.choices)
    ending = uuid_of(allow_null=True)

    class Meta:
        model = Outage
        fields = ["id", "asset", "kind", "reason", "state", "began_at", "ending", "ended_at"]


class OpenItemsSerializer(serializers.Serializer):
    defects = DefectSerializer(many=True)
    outages = OutageSerializer(many=True)
    holds = HoldSerializer(many=True)
    messages = EntrySerializer(many=True, help_text="Phoned, and not yet signed by their senders.")
    fingerprint = serializers.CharField(help_text="Send it back as `seen` to hand over.")


class Outages(Readable):
    """Times out of use: isolations, escalators' maintenance, and their sudden stops."""

    queryset, serializer_class, filterset_class = OUTAGES, OutageSerializer, filters.Outages
    lookup_field, lookup_url_kwarg = "entry__uuid", "uuid"
    end = input_action("end", inputs.ReturnInput, EntrySerializer)


class AssetOutages(View):
    queryset = Asset.objects.all()
    outage = input_action("outage", inputs.OutageInput, EntrySerializer)


class StationJournals(View):
    queryset = Station.objects.all()
    handover = input_action("handover", inputs.HandoverInput, EntrySerializer)
    print = input_action("print", inputs.StationPrintInput, PrintoutSerializer)

    @extend_schema(responses=OpenItemsSerializer)
    @action(["get"], detail=True, url_path="open")
    def open_items(self, request: Request, pk: str) -> Response:
        """All that is open at the station, as a handover lists it."""
        return Response(OpenItemsSerializer(open_at(self.get_object(), self.access)).data)

    @extend_schema(responses=EntrySerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def journal(self, request: Request, pk: str) -> Response:
        """Its faults, repairs, checks, isolations, messages and handovers."""
        entries = station_entries(self.get_object(), self.access).with_state()
        return self.paged(entries.select_related("corrects", "refers_to"), EntrySerializer)
