from collections.abc import Sequence
from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.errors import Refused
from inspections.journal.details import CautionCause
from inspections.journal.serializers import EntrySerializer
from inspections.printouts.api import PrintoutSerializer
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.values import as_stored
from inspections.web.viewsets import Readable, ServesFiles, input_action
from track import filters
from track.api import serializers as out
from track.inputs import layouts, orders, rails, recordings
from track.locator import TrackLocator
from track.models import LayoutVersion, Profile, SpeedWarning
from track.morning import statuses
from track.pages.recordings import RECORDINGS, counterpart, file_response, in_order, shown_of
from track.pages.traffic import CLOSURES
from track.rails.register import rails_of
from track.recordings.labels import comparison_of
from track.recordings.trend import histories_of
from track.situation import TRACKS
from track.warnings.labels import WARNINGS
from track.warnings.numbering import number_warnings


def _tracks(tracks: Sequence[Asset], access: Access) -> list[dict[str, Any]]:
    return [
        {
            "track": status.situation.track,
            "sections": status.sections,
            "speeds": status.speeds,
            "owed": [each for each in status.owed if each.state != CautionCause.NO_RECORD],
            "fingerprint": status.fingerprint,
        }
        for status in statuses(tracks, metro=access.metro, now=access.now)
    ]


def _query(request: Request, query_class: Any) -> dict[str, Any]:
    query = query_class(data=request.query_params)
    query.is_valid(raise_exception=True)
    return dict(query.validated_data)


class Tracks(Readable):
    """Each track with the state of its sections. A track's id is its asset's."""

    queryset, serializer_class, filterset_class = TRACKS, out.TrackSerializer, filters.OnLine
    shown = staticmethod(_tracks)
    layout = input_action("layout", layouts.LayoutInput, EntrySerializer)
    event = input_action("event", orders.EventInput, EntrySerializer)
    close = input_action("close", orders.ClosingInput, EntrySerializer)
    report = input_action("report", orders.ReportInput, EntrySerializer)
    flaw = input_action("flaw", rails.FlawInput, EntrySerializer)
    enter_rails = input_action("enter_rails", rails.RailsInput, EntrySerializer)
    replace_rail = input_action("replace_rail", rails.ReplacementInput, EntrySerializer)

    @extend_schema(responses=out.RailSerializer(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None, url_path="rails")
    def rail_register(self, request: Request, pk: str) -> Response:
        """The rails that lie in it today, by side and place."""
        return Response(out.RailSerializer(rails_of(self.get_object().id), many=True).data)

    @extend_schema(responses=out.RoughnessSerializer(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None)
    def roughness(self, request: Request, pk: str) -> Response:
        """Each stretch's roughness over its runs, and when it should reach the limit."""
        found = histories_of([self.get_object()], self.access.metro)
        return Response(out.RoughnessSerializer(found, many=True).data)

    @extend_schema(responses=out.LayoutSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def layouts(self, request: Request, pk: str) -> Response:
        """Every layout that has been in force, the present one first."""
        versions = LayoutVersion.objects.filter(track=self.get_object()).select_related("entry")
        return self.paged(versions, out.LayoutSerializer)

    @extend_schema(parameters=[out.PlaceQuery], responses=out.PlaceSerializer)
    @action(["get"], detail=True)
    def place(self, request: Request, pk: str) -> Response:
        """Read a place, and give the design there."""
        locator = TrackLocator.of(self.get_object(), self.access.rulebook)
        span = locator.stretch(_query(request, out.PlaceQuery)["place"])
        facts, unknown = locator.facts(span)
        found = {"place": locator.text(span), "span": span, "has_design": not unknown}
        return Response(
            out.PlaceSerializer(found | {"passport": as_stored(locator.passport | facts)}).data
        )


class Recordings(ServesFiles):
    """Upload a file, and then ask until its state is no longer `waiting`."""

    queryset, serializer_class = RECORDINGS, out.RecordingSerializer
    filterset_class, lookup_field = filters.Recordings, "uuid"
    columns = input_action("columns", recordings.ColumnsInput, out.RecordingSerializer)
    file_format = input_action("file_format", recordings.FormatInput, out.RecordingSerializer)

    @extend_schema(request=recordings.UploadInput, responses={201: out.RecordingSerializer})
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """The same id with the same file returns the first upload."""
        return Response(out.RecordingSerializer(self.carry_out(recordings.UploadInput)).data, 201)

    @extend_schema(responses=out.AnalysisSerializer)
    @action(["get"], detail=True)
    def analysis(self, request: Request, uuid: str) -> Response:
        """Its findings, gaps and standard deviations."""
        return Response(out.AnalysisSerializer(shown_of(self.get_object()).report).data)

    @extend_schema(parameters=[out.CounterpartQuery], responses=out.ComparisonSerializer)
    @action(["get"], detail=True)
    def comparison(self, request: Request, uuid: str) -> Response:
        """Align it with another run of its track, and rank the sections that have worsened."""
        named = str(_query(request, out.CounterpartQuery).get("other", ""))
        earlier, later = in_order(found := self.get_object(), counterpart(found, named))
        if (comparison := comparison_of(earlier, later)) is None:
            raise Refused("nothing_shared", _("These runs share no channel, or no stretch."))
        runs = {"earlier": earlier.recording.uuid, "later": later.recording.uuid}
        return Response(out.ComparisonSerializer(vars(comparison) | runs).data)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def file(self, request: Request, uuid: str) -> FileResponse:
        """The file as it was uploaded."""
        return file_response(self.get_object())


class Profiles(Readable):
    """How each instrument's files are read. It is set by reading a file with chosen columns."""

    queryset, serializer_class = Profile.objects.all(), out.ProfileSerializer


def _numbered(warnings: list[SpeedWarning], access: Access) -> list[SpeedWarning]:
    number_warnings(warnings, access.metro, access.now)
    return warnings


class Warnings(Readable):
    """The dispatcher orders a warning, or its cancellation, by signing its entry."""

    queryset, serializer_class, filterset_class = WARNINGS, out.WarningSerializer, filters.Warnings
    shown = staticmethod(_numbered)
    cancel = input_action("cancel", orders.CancellationInput, EntrySerializer)
    trains_passed = input_action("trains_passed", orders.TrainsPassedInput, EntrySerializer)
    slip = input_action("slip", orders.SlipInput, PrintoutSerializer, detail=False)

    @extend_schema(request=orders.WarningInput, responses={201: out.WarningSerializer})
    def create(self, request: Request) -> Response:
        warning = WARNINGS.get(entry=self.carry_out(orders.WarningInput))
        return Response(self.get_serializer(warning).data, status=201)


class Closures(Readable):
    queryset, serializer_class, filterset_class = CLOSURES, out.ClosureSerializer, filters.Closures
    open = input_action("open", orders.OpeningInput, EntrySerializer)
