from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.imports import exporting, inputs, pages
from inspections.imports.models import Import
from inspections.imports.uploading import importer_for
from inspections.journal.models import Journal
from inspections.journal.serializers import uuid_of
from inspections.tables.writing import TYPES
from inspections.web.lists import download
from inspections.web.requests import access_for
from inspections.web.viewsets import AnyAccept, ServesFiles, input_action

XLSX = {(200, TYPES["xlsx"]): OpenApiTypes.BINARY}


class ImportSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    progress = serializers.IntegerField(help_text="In percent, while the worker has it.")
    keys = serializers.SerializerMethodField(help_text="What a column can hold, with its label.")
    entry = uuid_of(allow_null=True)

    class Meta:
        model = Import
        fields = [
            *(
                "id",
                "kind",
                "variant",
                "unit",
                "author",
                "file_name",
                "sha256",
                "uploaded_at",
                "state",
            ),
            *(
                "progress",
                "problem",
                "preview",
                "keys",
                "options",
                "columns",
                "fixed",
                "summary",
                "entry",
                "taken_back_by",
                "taken_back_at",
                "reason",
            ),
        ]

    def get_keys(self, job: Import) -> dict[str, str]:
        if job.state not in (Import.State.MAPPING, Import.State.CHECKED):
            return {}
        headings = importer_for(job, access_for(self.context["request"])).headings
        return {key: headings.label(key) for key in headings.by_key}


class Imports(ServesFiles):
    queryset, serializer_class, lookup_field = Import.objects.none(), ImportSerializer, "uuid"
    filterset_fields = ["state", "kind"]
    columns = input_action("columns", inputs.SettlingInput, ImportSerializer)
    apply = input_action("apply", inputs.ApplyingInput, ImportSerializer)
    take_back = input_action("take_back", inputs.TakingBackInput, ImportSerializer)

    def get_object(self) -> Import:
        if self.action == "take_back":  # before the lookup, which a post without the right fails
            inputs.TakingBackInput.require_right(self.request)
        return super().get_object()

    def get_queryset(self) -> QuerySet[Any]:
        return (
            Import.objects.none()
            if getattr(self, "swagger_fake_view", False)
            else pages.imports_for(self.access)
        )

    @extend_schema(request=inputs.ImportInput, responses={201: ImportSerializer})
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Then read it until its `state` is `mapping`."""
        return Response(self.get_serializer(self.carry_out(inputs.ImportInput)).data, status=201)

    @extend_schema(
        parameters=[OpenApiParameter("kind", str, required=True), OpenApiParameter("variant", str)],
        responses=XLSX,
        filters=False,
    )
    @action(["get"], detail=False, pagination_class=None)
    def template(self, request: Request) -> HttpResponse:
        """An empty workbook with the headings of that kind."""
        asked = (request.query_params.get(name, "") for name in ("kind", "variant"))
        return download(
            exporting.template_of(next(asked), next(asked), self.access),
            "template",
            "xlsx",
            self.access,
        )

    @extend_schema(responses=XLSX)
    @action(["get"], detail=True, url_path="bad-rows")
    def bad_rows(self, request: Request, uuid: str) -> HttpResponse:
        """Each bad row, with its number and cause."""
        return pages.bad_rows(request, self.get_object().uuid)


class JournalFiles(AnyAccept):
    queryset = Journal.objects.books()

    @extend_schema(responses={(200, "application/jsonl"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def file(self, request: Request, pk: str) -> StreamingHttpResponse:
        """Its whole chain, for `metro verify FILE`."""
        return pages.book_response(self.get_object(), self.access)
