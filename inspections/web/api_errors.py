"""The API's one error format."""

from collections.abc import Iterator
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from inspections.errors import Refused
from inspections.journal.explaining import explain_blocker
from inspections.journal.readiness import Cause, NotReady
from inspections.rules.errors import InputError, Problem, Unconfirmed


class ProblemSerializer(serializers.Serializer):
    field = serializers.CharField(help_text="A dotted path, such as entries.2.readings.gauge_mm.")
    message = serializers.CharField()


class BlockerSerializer(serializers.Serializer):
    cause = serializers.ChoiceField([cause.value for cause in Cause])
    asset = serializers.IntegerField()
    asset_label = serializers.CharField()
    text = serializers.CharField()
    citation = serializers.CharField()
    defect = serializers.IntegerField(allow_null=True)
    hold = serializers.IntegerField(allow_null=True)
    period = serializers.CharField(allow_null=True)
    procedure = serializers.CharField(allow_null=True, help_text="The work that is owed.")
    awaiting = serializers.CharField(help_text="Whose signature would clear it, if anyone's.")
    action = serializers.CharField()
    url = serializers.CharField(help_text="The page with the remedy.")


class ErrorDetailSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    blockers = BlockerSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "fields": ProblemSerializer(many=True)}


class ErrorSerializer(serializers.Serializer):
    error = ErrorDetailSerializer()


def problems_of(error: InputError | exceptions.ValidationError) -> list[Problem]:
    def flatten(detail: Any, path: str) -> Iterator[Problem]:
        if isinstance(detail, str):
            yield Problem(path, str(detail))
            return
        for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
            same = (isinstance(inner, str) and isinstance(key, int)) or key == "non_field_errors"
            yield from flatten(inner, path if same else f"{path}.{key}".lstrip("."))

    return list(error.problems if isinstance(error, InputError) else flatten(error.detail, ""))


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    def body(code: str, message: str, fields: Any = (), blockers: Any = ()) -> dict[str, Any]:
        return {"error": {"code": code, "message": message, "fields": fields, "blockers": blockers}}

    if isinstance(error, InputError | exceptions.ValidationError):
        code = "unconfirmed" if isinstance(error, Unconfirmed) else "invalid"
        fields = ProblemSerializer(problems_of(error), many=True).data
        return Response(body(code, _("Nothing was saved. Check the fields."), fields), 400)
    if isinstance(error, NotReady):
        blockers = [explain_blocker(each, error.metro.rulebook) for each in error.blockers]
        return Response(body(error.code, error.message, blockers=blockers), error.status)
    if isinstance(error, Refused):
        return Response(body(error.code, error.message), error.status, headers=error.headers)
    if isinstance(error, Http404):
        error = exceptions.NotFound(_("There is nothing here, or it belongs to another unit."))
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = body(error.default_code, str(error.detail))
    return response
