from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.journal import filters
from inspections.journal.inputs import SignInput
from inspections.journal.models import Entry, Journal, Signature
from inspections.journal.serializers import (
    EntrySerializer,
    JournalSerializer,
    SheetPointSerializer,
    SignatureSerializer,
)
from inspections.procedures.inputs import AnnulmentInput, BatchInput, InspectionInput, SheetInput
from inspections.web.viewsets import Readable, View, input_action


class Entries(Readable):
    queryset = Entry.objects.all()
    serializer_class, filterset_class = EntrySerializer, filters.Entries
    lookup_field = "uuid"
    annul = input_action("annul", AnnulmentInput, EntrySerializer)

    def paginate_queryset(self, queryset: Any) -> Any:
        return super().paginate_queryset(queryset.only("id"))  # the serializer reads the rest

    @extend_schema(request=InspectionInput, responses={201: EntrySerializer})
    def create(self, request: Request) -> Response:
        """Record and judge one inspection. The same id again returns the first entry."""
        return Response(EntrySerializer(self.carry_out(InspectionInput)).data, status=201)

    @extend_schema(request=BatchInput, responses={201: EntrySerializer(many=True)}, filters=False)
    @action(["post"], detail=False, pagination_class=None)
    def batch(self, request: Request) -> Response:
        """Record several inspections, all or nothing."""
        return Response(EntrySerializer(self.carry_out(BatchInput), many=True).data, status=201)

    @extend_schema(
        request=SheetInput, responses={201: SheetPointSerializer(many=True)}, filters=False
    )
    @action(["post"], detail=False, pagination_class=None)
    def sheet(self, request: Request) -> Response:
        """Record up to 1,000 points along one asset, all or nothing. The answer is brief."""
        return Response(
            SheetPointSerializer(self.carry_out(SheetInput), many=True).data, status=201
        )


class Signatures(View):
    queryset = Signature.objects.none()
    pagination_class = None

    @extend_schema(request=SignInput, responses={201: SignatureSerializer(many=True)})
    def create(self, request: Request) -> Response:
        """Fill the next role on each entry, or reject them; all or nothing."""
        signatures = self.carry_out(SignInput)
        return Response(SignatureSerializer(signatures, many=True).data, status=201)


class Journals(Readable):
    queryset = Journal.objects.books()
    serializer_class, filterset_fields = JournalSerializer, ["book"]
