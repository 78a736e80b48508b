from django.middleware.csrf import get_token
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.views.decorators.gzip import gzip_page
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.offline.freshness import current_copy, is_current
from inspections.register.models import Asset
from inspections.web.viewsets import View


@method_decorator(gzip_page, name="dispatch")
class Offline(View):
    queryset, pagination_class = Asset.objects.none(), None

    @extend_schema(responses=OpenApiTypes.OBJECT, filters=False)
    @action(["get"], detail=False)
    def copy(self, request: Request) -> Response:
        """For the bundled app. Its shape may change, with its `format`.

        Send its `ETag` back as `If-None-Match`, and the answer is 304 if nothing has changed.
        """
        get_token(request._request)  # renews the cookie with which the queue is sent
        headers = {"Cache-Control": "no-store"}
        if is_current(tag := request.headers.get("If-None-Match", ""), self.access):
            now = timezone.localtime().isoformat(timespec="milliseconds")
            return Response(status=304, headers=headers | {"ETag": tag, "Metro-Now": now})
        copy, headers["ETag"] = current_copy(self.access)
        return Response(copy | {"sent_at": timezone.now()}, headers=headers)
