from collections.abc import Callable
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.errors import Forbidden
from inspections.register.access import Access, in_scope
from inspections.web.inputs import Input
from inspections.web.requests import access_for


class View(viewsets.GenericViewSet):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # A token's owner is known only now, after the middleware has run.
        language = getattr(request.user, "language", "")
        if language and "Accept-Language" not in request.headers:
            translation.activate(language)
        # A phone names whose queue it sends, since someone else may have logged in on it.
        if request.headers.get("Metro-Person", str(request.user.pk)) != str(request.user.pk):
            raise Forbidden("other_person", _("Someone else is logged in."))

    @property
    def access(self) -> Access:
        return access_for(self.request)

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows if getattr(self, "swagger_fake_view", False) else in_scope(rows, self.access)

    def filter_queryset(self, queryset: Any) -> Any:
        # Building the filters costs as much as a query.
        is_asked = self.request.query_params.keys() - {"cursor", "limit"}
        return super().filter_queryset(queryset) if is_asked else queryset

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if "data" in kwargs and issubclass(bound := self.get_serializer_class(), Input):
            bound.require_right(self.request)
        return super().get_serializer(*args, **kwargs)

    def paged(self, rows: QuerySet[Any], output: type[serializers.Serializer]) -> Response:
        page = output(self.paginate_queryset(rows), many=True, context={"request": self.request})
        return self.get_paginated_response(page.data)

    def asked(self, input_class: type[Input]) -> Input:
        """The address's query, checked."""
        query = input_class(data=self.request.query_params, context={"request": self.request})
        query.is_valid(raise_exception=True)
        return query

    def carry_out(self, input_class: type[Input], target: Any = None, **options: Any) -> Any:
        input_class.require_right(self.request, target)
        context = {"request": self.request, "target": target}
        bound = input_class(data=self.request.data, context=context, **options)
        bound.is_valid(raise_exception=True)
        return bound.save()


class Readable(mixins.ListModelMixin, mixins.RetrieveModelMixin, View):
    shown: ClassVar[Any] = None  # a `lists.Shown`, as a static method

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args and (shown := type(self).shown):
            many = kwargs.get("many")
            found = shown(list(args[0] if many else args), self.access)
            args = (found if many else found[0],)
        return super().get_serializer(*args, **kwargs)


class AnyAccept(View):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # So that a client may ask with "Accept: application/pdf".
        return super().perform_content_negotiation(request, force=True)


class ServesFiles(AnyAccept, Readable):
    pass


class Editable(mixins.CreateModelMixin, mixins.UpdateModelMixin, Readable):
    http_method_names = ["get", "post", "patch", "head", "options"]


def input_action(
    name: str,
    input_class: type[Input],
    output: type[serializers.Serializer],
    *,
    detail: bool = True,
) -> Callable[..., Response]:
    """A route that carries out an Input on the row in its address. Assign it to `name`."""

    def post(self: View, request: Request, **_address: Any) -> Response:
        result = self.carry_out(input_class, self.get_object() if detail else None)
        return Response(output(result, context={"request": request}).data, status=201)

    post.__name__ = name
    routed = action(["post"], detail=detail, url_path=name.replace("_", "-"))(post)
    describe = extend_schema(
        request=input_class,
        responses={201: output},
        summary=input_class.title,
        description=input_class.intro,
        filters=False,
    )
    return describe(routed)
