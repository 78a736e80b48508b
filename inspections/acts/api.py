from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from inspections.acts import filters
from inspections.acts.models import Act
from inspections.acts.pages import pdf_response
from inspections.journal.serializers import uuid_of
from inspections.web.viewsets import ServesFiles


class ActSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    title = serializers.CharField(source="content.title")
    verdict = serializers.CharField(source="content.conclusion.verdict")
    state = serializers.ChoiceField(Act.State.choices)
    supersedes = uuid_of(allow_null=True)
    sha256 = serializers.CharField(
        source="file.sha256", allow_null=True, help_text="Of the PDF; null until it is rendered."
    )

    class Meta:
        model = Act
        fields = [
            *("id", "number", "title", "verdict", "state", "asset", "sheet", "issued_at"),
            *("supersedes", "sha256"),
        ]
        read_only_fields = fields


class Acts(ServesFiles):
    queryset = Act.objects.with_state().select_related("supersedes")
    serializer_class, filterset_class = ActSerializer, filters.Acts
    lookup_field = "uuid"

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Request, uuid: str) -> HttpResponseBase:
        """The stored PDF/A, or 409 `not_rendered` while the worker still owes it."""
        return pdf_response(self.get_object())
