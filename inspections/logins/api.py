from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import mixins, serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.logins import inputs
from inspections.logins.tokens import revoke_token
from inspections.register import models
from inspections.web.viewsets import View


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Token
        fields = ["id", "name", "is_feed", "created_at", "revoked_at"]


class Tokens(mixins.ListModelMixin, mixins.DestroyModelMixin, View):
    """Your own tokens."""

    queryset = models.Token.objects.all()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[models.Token]:
        return models.Token.objects.filter(person=self.request.user.pk)

    def get_permissions(self) -> Any:
        return [AllowAny()] if self.action == "create" else super().get_permissions()

    @extend_schema(
        request=inputs.LoginTokenInput,
        responses={
            201: inline_serializer(
                "NewToken",
                {
                    "id": serializers.IntegerField(),
                    "name": serializers.CharField(),
                    "token": serializers.CharField(help_text="Shown this once."),
                },
            )
        },
    )
    def create(self, request: Request) -> Response:
        """Exchange a login and password for a token."""
        return Response(self.carry_out(inputs.LoginTokenInput), status=201)

    def perform_destroy(self, instance: models.Token) -> None:
        revoke_token(token=instance, now=self.access.now)
