from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from inspections.attachments.models import Attachment, stored_content
from inspections.errors import Refused
from inspections.web.requests import find


def file(request: HttpRequest, attachment: UUID) -> HttpResponse:
    found = find(request, Attachment.objects.all(), uuid=attachment)
    if (content := stored_content(found.sha256)) is None:
        raise Refused("altered", _("The stored file is missing or was altered."))
    headers = {
        # A PDF is kept as it came, so it is never opened as part of this site.
        "Content-Disposition": content_disposition_header(not found.is_photo, found.name),
        "Cache-Control": "private, no-store",  # a phone may be shared
    }
    return HttpResponse(content, found.media_type, headers=headers)
