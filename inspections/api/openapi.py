from typing import Any

from drf_spectacular.openapi import AutoSchema

from inspections.api.errors import ErrorSerializer


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            operation["responses"]["4XX"] = {
                "description": "Invalid (400), not logged in (401), not allowed (403), "
                "not found (404), refused by the records (409), "
                "too large (413) or too often (429).",
                "content": {"application/json": {"schema": error}},
            }
        return operation
