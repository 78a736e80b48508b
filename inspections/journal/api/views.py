from typing import Any

from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.journal import filters
from inspections.journal.api import serializers as out
from inspections.journal.api.entries import EntrySerializer, SignatureSerializer
from inspections.journal.entry_forms import describe_form
from inspections.journal.inputs import assets, defects, entries, rules, running
from inspections.journal.models import Defect, Entry, Hold, Journal, Signature, Waiver
from inspections.journal.placements import as_it_stood, placements_of
from inspections.journal.readiness import readiness_of
from inspections.journal.timeline import timeline_of
from inspections.register import filters as register_filters
from inspections.register.access import in_scope
from inspections.register.inputs import LineInput
from inspections.register.models import Asset, Line
from inspections.rules.catalogue import catalogue
from inspections.web.filters import SearchOnly
from inspections.web.viewsets import Editable, Readable, View, input_action

Made = EntrySerializer


class Assets(Readable):
    queryset = Asset.objects.all()
    serializer_class, filterset_class = out.AssetSerializer, register_filters.Assets

    passport = input_action("passport", assets.PassportInput, Made)
    fit = input_action("fit", assets.FitInput, Made)
    remove = input_action("remove", assets.RemovalInput, Made)
    swap = input_action("swap", assets.SwapInput, Made)
    reform = input_action("reform", assets.ReformInput, Made)
    run = input_action("run", running.RunInput, Made)
    meter = input_action("meter", running.MeterInput, Made)
    mileage_extension = input_action("mileage_extension", running.MileageExtensionInput, Made)
    last_service = input_action("last_service", running.LastServiceInput, Made)
    fault = input_action("fault", defects.FaultInput, Made)
    incident = input_action("incident", defects.IncidentInput, Made)
    hold = input_action("hold", defects.HoldInput, Made)
    permit = input_action("permit", defects.PermitInput, Made)
    scrap = input_action("scrap", defects.ScrapInput, Made)

    @extend_schema(request=assets.NewAssetInput, responses={201: out.AssetSerializer})
    def create(self, request: Request) -> Response:
        return Response(self.get_serializer(self.carry_out(assets.NewAssetInput)).data, status=201)

    @extend_schema(request=assets.AssetChangeInput)
    def partial_update(self, request: Request, pk: str) -> Response:
        asset = self.carry_out(assets.AssetChangeInput, instance=self.get_object(), partial=True)
        return Response(self.get_serializer(asset).data)

    def _with_parts(self) -> Asset:
        return Asset.objects.in_its_tree(self.get_object())

    @extend_schema(responses=out.ReadinessSerializer)
    @action(["get"], detail=True)
    def readiness(self, request: Request, pk: str) -> Response:
        """All that blocks or restricts the asset and its parts now."""
        [state] = readiness_of([self._with_parts()], metro=self.access.metro, now=self.access.now)
        return Response(out.ReadinessSerializer(state, context={"request": request}).data)

    @extend_schema(parameters=[assets.MomentInput], responses=out.FormationSerializer)
    @action(["get"], detail=True)
    def formation(self, request: Request, pk: str) -> Response:
        """What it was fitted to, and what was fitted to it, at that moment."""
        asset, moment = self.get_object(), assets.MomentInput(data=request.query_params)
        moment.is_valid(raise_exception=True)
        return Response(out.FormationSerializer(as_it_stood(asset, moment.save())).data)

    @extend_schema(responses=out.PlacementSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def placements(self, request: Request, pk: str) -> Response:
        """Each stay of the asset in a parent, and of a part in the asset."""
        return self.paged(placements_of(self.get_object()), out.PlacementSerializer)

    @extend_schema(responses=Made(many=True), filters=False)
    @action(["get"], detail=True)
    def timeline(self, request: Request, pk: str) -> Response:
        """Its entries and its parts' moves, without runs, releases and daily work that passed."""
        entries = in_scope(timeline_of(self.get_object(), self.access.rulebook), self.access)
        return self.paged(entries, Made)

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
    passport = input_action("passport", assets.PassportInput, Made)


class Entries(Readable):
    queryset = Entry.objects.all()
    serializer_class, filterset_class = Made, filters.Entries
    lookup_field = "uuid"
    annul = input_action("annul", entries.AnnulmentInput, Made)

    def paginate_queryset(self, queryset: Any) -> Any:
        return super().paginate_queryset(queryset.only("id"))  # the serializer reads the rest

    @extend_schema(request=entries.InspectionInput, responses={201: Made})
    def create(self, request: Request) -> Response:
        """Record and judge one inspection. The same id again returns the first entry."""
        return Response(Made(self.carry_out(entries.InspectionInput)).data, status=201)

    @extend_schema(request=entries.BatchInput, responses={201: Made(many=True)}, filters=False)
    @action(["post"], detail=False, pagination_class=None)
    def batch(self, request: Request) -> Response:
        """Record several inspections, all or nothing."""
        return Response(Made(self.carry_out(entries.BatchInput), many=True).data, status=201)


class Signatures(View):
    queryset = Signature.objects.none()
    pagination_class = None

    @extend_schema(request=entries.SignInput, responses={201: SignatureSerializer(many=True)})
    def create(self, request: Request) -> Response:
        """Fill the next role on each entry, or reject them; all or nothing."""
        signatures = self.carry_out(entries.SignInput)
        return Response(SignatureSerializer(signatures, many=True).data, status=201)


class Journals(Readable):
    queryset = Journal.objects.all()
    serializer_class, filterset_fields = out.JournalSerializer, ["book"]


class Defects(Readable):
    queryset = Defect.objects.select_related("entry", "closed_by", "asset")
    serializer_class, filterset_class = out.DefectSerializer, filters.Defects
    repair = input_action("repair", defects.RepairInput, Made)
    void = input_action("void", defects.VoidInput, Made)
    extend = input_action("extend", defects.ExtensionInput, Made)


class Holds(Readable):
    queryset = Hold.objects.select_related("entry", "lifted_by")
    serializer_class, filterset_class = out.HoldSerializer, filters.Holds
    lift = input_action("lift", defects.LiftInput, Made)


class Waivers(Readable):
    queryset = Waiver.objects.select_related("entry")
    serializer_class, filterset_fields = out.WaiverSerializer, ["period"]


class Rules(View):
    pagination_class = None
    change = input_action("change", rules.RulebookInput, Made, detail=False)
    period = input_action("period", rules.PeriodInput, Made, detail=False)
    plan = input_action("plan", rules.PlanInput, Made, detail=False)
    plan_end = input_action("plan_end", rules.PlanEndInput, Made, detail=False)
    waiver = input_action("waiver", rules.WaiverInput, Made, detail=False)

    @extend_schema(responses=OpenApiTypes.OBJECT, operation_id="rules_retrieve")
    def list(self, request: Request) -> Response:
        """The limits and periods in force in words, and under `data` the rulebook itself."""
        rulebook = self.access.rulebook
        return Response({**catalogue(rulebook), "data": rulebook.data})
