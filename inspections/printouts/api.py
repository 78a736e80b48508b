from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from inspections.printouts.inputs import BookPrintInput, PassportPrintInput
from inspections.printouts.models import Printout
from inspections.printouts.pages import PRINTOUTS, pdf_response
from inspections.web.viewsets import ServesFiles, input_action


class PrintoutSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    percent = serializers.IntegerField(read_only=True, help_text="How much of a long one is made.")

    class Meta:
        model = Printout
        fields = ["id", "kind", "title", "terms", "language", "requested_at", "state", "percent"]


class Printouts(ServesFiles):
    """Your own prints of the last seven days."""

    queryset, serializer_class = PRINTOUTS, PrintoutSerializer
    lookup_field = "uuid"
    passport = input_action("passport", PassportPrintInput, PrintoutSerializer, detail=False)
    book = input_action("book", BookPrintInput, PrintoutSerializer, detail=False)

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().filter(person=self.request.user.pk)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Request, uuid: str) -> HttpResponseBase:
        """The PDF, or 409 `not_rendered` while the worker is still making it."""
        return pdf_response(self.get_object())
