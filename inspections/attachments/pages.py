from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from inspections.attachments.documents import DocumentEntry, documents_of
from inspections.attachments.models import Attachment, stored_content
from inspections.errors import Refused
from inspections.register.access import Access
from inspections.register.dates import time_text
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.lists import Column, link, table
from inspections.web.requests import find


def file(request: HttpRequest, attachment: UUID) -> HttpResponse:
    return _download(find(request, Attachment.objects.all(), uuid=attachment))


def document(request: HttpRequest, id: int, document: UUID | str) -> HttpResponse:
    for found in documents_of(find(request, Asset.objects.all(), id=id)):
        if str(found.uuid) == str(document):
            return _download(found)
    raise Http404


def documents_table(asset: Asset, access: Access) -> dict[str, Any]:
    def name(file: Attachment) -> str:
        url = reverse("asset-document", args=[asset.id, file.uuid])
        return link(url, DocumentEntry(file.entry).details.name)

    def added(file: Attachment) -> str:
        text, about = time_text(file.added_at), file.entry.asset
        return link(file.entry.get_absolute_url(), text) if about and access.sees(about) else text

    columns = [
        Column(_("Name"), name),
        Column(
            _("Applies to"), lambda file: DocumentEntry(file.entry).details.type or _("This asset")
        ),
        Column(_("Added"), added),
    ]
    may_add = access.may(Right.REGISTER, asset)
    return {"documents": table(columns, documents_of(asset)), "may_add": may_add}


def _download(found: Attachment) -> HttpResponse:
    if (content := stored_content(found.sha256)) is None:
        raise Refused("altered", _("The stored file is missing or was altered."))
    headers = {
        # A PDF is kept as it came, so it is never opened as part of this site.
        "Content-Disposition": content_disposition_header(not found.is_photo, found.name),
        "Cache-Control": "private, no-store",  # a phone may be shared
    }
    return HttpResponse(content, found.media_type, headers=headers)
