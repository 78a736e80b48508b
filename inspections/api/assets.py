from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.administration.inputs import LineInput
from inspections.assets import filters as asset_filters
from inspections.assets.inputs import (
    AssetChangeInput,
    ComponentInput,
    FitInput,
    IncidentInput,
    MomentInput,
    NewAssetInput,
    PassportInput,
    ReformInput,
    RemovalInput,
    SwapInput,
)
from inspections.assets.serializers import AssetSerializer, FormationSerializer, PlacementSerializer
from inspections.assets.timeline import timeline_of
from inspections.defects.inputs import FaultInput
from inspections.journal.former_units import once_covered
from inspections.journal.placements import as_it_stood, placements_of
from inspections.journal.serializers import EntrySerializer
from inspections.mileage.inputs import LastServiceInput, MeterInput, MileageExtensionInput, RunInput
from inspections.procedures.forms import describe_form
from inspections.readiness.blockers import readiness_of
from inspections.readiness.inputs import HoldInput, PermitInput
from inspections.readiness.serializers import ReadinessSerializer
from inspections.register.access import in_scope
from inspections.register.models import Asset, Line
from inspections.repairs.inputs import ScrapInput
from inspections.web.filters import SearchOnly
from inspections.web.viewsets import Editable, Readable, input_action


class Assets(Readable):
    queryset = Asset.objects.all()
    serializer_class, filterset_class = AssetSerializer, asset_filters.Assets

    passport = input_action("passport", PassportInput, EntrySerializer)
    fit = input_action("fit", FitInput, EntrySerializer)
    component = input_action("component", ComponentInput, EntrySerializer)
    remove = input_action("remove", RemovalInput, EntrySerializer)
    swap = input_action("swap", SwapInput, EntrySerializer)
    reform = input_action("reform", ReformInput, EntrySerializer)
    run = input_action("run", RunInput, EntrySerializer)
    meter = input_action("meter", MeterInput, EntrySerializer)
    mileage_extension = input_action("mileage_extension", MileageExtensionInput, EntrySerializer)
    last_service = input_action("last_service", LastServiceInput, EntrySerializer)
    fault = input_action("fault", FaultInput, EntrySerializer)
    incident = input_action("incident", IncidentInput, EntrySerializer)
    hold = input_action("hold", HoldInput, EntrySerializer)
    permit = input_action("permit", PermitInput, EntrySerializer)
    scrap = input_action("scrap", ScrapInput, EntrySerializer)

    def get_object(self) -> Asset:
        try:
            return super().get_object()
        except Http404:
            # A phone may send a fault after its asset has moved to another unit.
            if self.action != "fault" or not once_covered(
                self.access, asset := get_object_or_404(Asset.objects.all(), pk=self.kwargs["pk"])
            ):
                raise
            return asset

    @extend_schema(request=NewAssetInput, responses={201: AssetSerializer})
    def create(self, request: Request) -> Response:
        return Response(self.get_serializer(self.carry_out(NewAssetInput)).data, status=201)

    @extend_schema(request=AssetChangeInput)
    def partial_update(self, request: Request, pk: str) -> Response:
        asset = self.carry_out(AssetChangeInput, instance=self.get_object(), partial=True)
        return Response(self.get_serializer(asset).data)

    def _with_parts(self) -> Asset:
        return Asset.objects.in_its_tree(self.get_object())

    @extend_schema(responses=ReadinessSerializer)
    @action(["get"], detail=True)
    def readiness(self, request: Request, pk: str) -> Response:
        """All that blocks or restricts the asset and its parts now."""
        [state] = readiness_of([self._with_parts()], metro=self.access.metro, now=self.access.now)
        return Response(ReadinessSerializer(state, context={"request": request}).data)

    @extend_schema(parameters=[MomentInput], responses=FormationSerializer)
    @action(["get"], detail=True)
    def formation(self, request: Request, pk: str) -> Response:
        """What it was fitted to, and what was fitted to it, at that moment."""
        asset, moment = self.get_object(), MomentInput(data=request.query_params)
        moment.is_valid(raise_exception=True)
        return Response(FormationSerializer(as_it_stood(asset, moment.save())).data)

    @extend_schema(responses=PlacementSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def placements(self, request: Request, pk: str) -> Response:
        """Each stay of the asset in a parent, and of a part in the asset."""
        return self.paged(placements_of(self.get_object()), PlacementSerializer)

    @extend_schema(responses=EntrySerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def timeline(self, request: Request, pk: str) -> Response:
        """Its entries and its parts' moves, without runs, releases and daily work that passed."""
        entries = in_scope(timeline_of(self.get_object(), self.access.rulebook), self.access)
        return self.paged(entries, EntrySerializer)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True, url_path=r"forms/(?P<procedure>[a-z0-9_.]+)")
    def form(self, request: Request, pk: str, procedure: str) -> Response:
        """A procedure's fields and limits, for the asset or for the parts that it suits."""
        if form := describe_form(self._with_parts(), procedure, self.access):
            return Response(form)
        raise Http404


class Lines(Editable):
    queryset = Line.objects.all()
    serializer_class, filterset_class = LineInput, SearchOnly
    passport = input_action("passport", PassportInput, EntrySerializer)
