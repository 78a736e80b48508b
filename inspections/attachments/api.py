from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from django_filters import UUIDFilter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.attachments import pages
from inspections.attachments.attaching import attach_file
from inspections.attachments.documents import add_document, documents_of
from inspections.attachments.models import PDF, PHOTO, Attachment
from inspections.defects.models import Defect
from inspections.journal.inputs import Authored, EntryToSign
from inspections.journal.models import Entry
from inspections.journal.serializers import EntrySerializer, uuid_of
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.filters import ById, Filters
from inspections.web.inputs import ScopedKey
from inspections.web.viewsets import AnyAccept, ServesFiles, input_action


class AttachmentInput(Authored):
    write = attach_file
    entry = EntryToSign(queryset=Entry.objects.all(), required=False)
    defect = ScopedKey(queryset=Defect.objects.all(), required=False)
    file = serializers.FileField(label=_("File"), help_text="JPEG, PNG, WebP, HEIC or PDF.")


class DocumentInput(Authored):
    title, right = _("Add a manual or drawing"), Right.REGISTER
    write, target_as = add_document, "asset"

    name = serializers.CharField(label=_("Name"), max_length=200)
    file = serializers.FileField(label=_("File"), help_text=_("A PDF or a picture."))
    for_type = serializers.BooleanField(label=_("For every asset of the type"), required=False)


class AttachmentSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    entry = uuid_of()

    class Meta:
        model = Attachment
        fields = [
            "id",
            "entry",
            "defect",
            "name",
            "media_type",
            "size",
            "sha256",
            "author",
            "added_at",
        ]


class AttachmentFilters(Filters):
    entry = UUIDFilter("entry__uuid")
    defect = ById()


class Attachments(ServesFiles):
    queryset, lookup_field = Attachment.objects.select_related("entry"), "uuid"
    serializer_class, filterset_class = AttachmentSerializer, AttachmentFilters
    parser_classes = [MultiPartParser]

    @extend_schema(request=AttachmentInput, responses={201: AttachmentSerializer})
    def create(self, request: Request) -> Response:
        """Add a file to an entry, or to a defect. The same id again returns the first."""
        return Response(self.get_serializer(self.carry_out(AttachmentInput)).data, status=201)

    @extend_schema(responses={(200, type_): OpenApiTypes.BINARY for type_ in (PHOTO, PDF)})
    @action(["get"], detail=True)
    def file(self, request: Request, uuid: str) -> HttpResponse:
        return pages.file(request, self.get_object().uuid)


class DocumentSerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid", help_text="Also that of its entry.")
    name = serializers.CharField(source="entry.typed_details.name")
    type = serializers.CharField(source="entry.typed_details.type", help_text="If for a type.")

    class Meta:
        model = Attachment
        fields = ["id", "name", "type", "media_type", "size", "sha256", "added_at"]


class Documents(AnyAccept):
    queryset, pagination_class, parser_classes = Asset.objects.all(), None, [MultiPartParser]

    @extend_schema(responses=DocumentSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def documents(self, request: Request, pk: str) -> Response:
        """The manuals and drawings of the asset and of its type."""
        return Response(DocumentSerializer(documents_of(self.get_object()), many=True).data)

    add_document = input_action("add_document", DocumentInput, EntrySerializer)

    @extend_schema(
        operation_id="assets_document_file",
        parameters=[OpenApiParameter("document", OpenApiTypes.UUID, "path")],
        responses={(200, type_): OpenApiTypes.BINARY for type_ in (PHOTO, PDF)},
    )
    @action(["get"], detail=True, url_path=r"documents/(?P<document>[0-9a-f-]{36})")
    def document(self, request: Request, pk: str, document: str) -> HttpResponse:
        return pages.document(request, self.get_object().id, document)
