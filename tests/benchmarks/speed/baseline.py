"""The yardstick, as a whole Django project: a bare ModelViewSet on a table of three columns."""

import sys

import environ
from django.conf import settings
from django.core.wsgi import get_wsgi_application

sys.modules.update(requests=None, pygments=None)  # as in installed.py
settings.configure(
    SECRET_KEY="baseline",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    DATABASES={"default": environ.Env().db("DATABASE_URL") | {"CONN_MAX_AGE": 600}},
    INSTALLED_APPS=[
        *(f"django.contrib.{app}" for app in ("auth", "contenttypes", "sessions", "messages")),
        "rest_framework.authtoken",
    ],
    MIDDLEWARE=[  # those of `startproject`
        "django.middleware.security.SecurityMiddleware",
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.middleware.common.CommonMiddleware",
        "django.middleware.csrf.CsrfViewMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
        "django.middleware.clickjacking.XFrameOptionsMiddleware",
    ],
)
application = get_wsgi_application()

from django.contrib.auth.models import User  # noqa: E402
from django.db import connection, models  # noqa: E402
from django.utils import timezone  # noqa: E402
from rest_framework import pagination, permissions, routers, serializers, viewsets  # noqa: E402
from rest_framework.authentication import TokenAuthentication  # noqa: E402
from rest_framework.authtoken.models import Token  # noqa: E402

ROWS = 100_000


class Note(models.Model):
    text = models.CharField(max_length=200)
    written_at = models.DateTimeField()

    class Meta:
        app_label = "baseline"


class NoteSerializer(serializers.ModelSerializer):
    class Meta:
        model = Note
        fields = ["id", "text", "written_at"]


class Paging(pagination.CursorPagination):
    ordering, page_size = "-id", 50


class Notes(viewsets.ModelViewSet):
    queryset, serializer_class, pagination_class = Note.objects.all(), NoteSerializer, Paging
    authentication_classes = [TokenAuthentication]
    permission_classes = [permissions.IsAuthenticated]


router = routers.SimpleRouter()
router.register("notes", Notes)
urlpatterns = router.urls


def prepare():
    """Its tables, beside the metro's. Prints a token."""
    if Note._meta.db_table not in connection.introspection.table_names():
        with connection.schema_editor() as schema:
            for model in (User, Token, Note):
                schema.create_model(model)
        Note.objects.bulk_create(
            (Note(text=f"Note {n}", written_at=timezone.now()) for n in range(ROWS)), 5000
        )
        Token.objects.create(user=User.objects.create(username="baseline"))
    print(Token.objects.get().key)


if __name__ == "__main__":
    prepare()
