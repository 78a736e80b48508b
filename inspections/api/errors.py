"""The API's one error format."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from inspections.errors import Refused
from inspections.readiness.blockers import NotReady
from inspections.readiness.labels import explain_blocker
from inspections.readiness.serializers import BlockerSerializer
from inspections.rules.errors import InputError, Unconfirmed
from inspections.web.inputs import problems_of


class ProblemSerializer(serializers.Serializer):
    field = serializers.CharField(help_text="A dotted path, such as entries.2.readings.gauge_mm.")
    message = serializers.CharField()


class ErrorDetailSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    blockers = BlockerSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "fields": ProblemSerializer(many=True)}


class ErrorSerializer(serializers.Serializer):
    error = ErrorDetailSerializer()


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
