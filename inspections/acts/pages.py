from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.acts import filters
from inspections.acts.issuing import is_genuine
from inspections.acts.models import Act
from inspections.acts.rendering import MOST_IN_MEMORY, ask_for, path_of
from inspections.errors import Refused
from inspections.files import file_sha256
from inspections.register.dates import time_text
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import find


def act_columns() -> list[Column]:
    return [
        Column(
            _("Act"), lambda a: link(a.get_absolute_url(), f"{a.content['title']} {a}"), "number"
        ),
        Column(_("Asset"), lambda act: act.content["subject"], "asset__number"),
        Column(_("Issued"), lambda act: time_text(act.issued_at), "issued_at"),
        Column(_("State"), lambda act: badge(act.state, act.state.label)),
    ]


def acts(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        Act.objects.with_state().order_by("-number"),
        title=_("Acts"),
        columns=act_columns(),
        filters=filters.Acts,
        empty=_(
            "No acts yet. One is issued when a measurement or a release has all its signatures."
        ),
    )


def act(request: HttpRequest, uuid: UUID) -> HttpResponse:
    found = find(request, Act.objects.with_state(), uuid=uuid)
    ask_for(found, timezone.now())
    return render(request, "acts/page.html", {"act": found, "content": found.content})


def pdf_response(act: Act) -> HttpResponseBase:
    if not hasattr(act, "file"):
        ask_for(act, timezone.now())
        raise Refused("not_rendered", _("The PDF is still being made. Try again in a moment."))
    path = path_of(act.file.name)
    if file_sha256(path) != act.file.sha256:
        message = _("The stored PDF is missing or was altered. Tell your administrator.")
        raise Refused("altered", message)
    name = f"act-{act.number}.pdf"
    if path.stat().st_size > MOST_IN_MEMORY:
        return FileResponse(path.open("rb"), filename=name, content_type="application/pdf")
    headers = {"Content-Disposition": f'inline; filename="{name}"'}
    return HttpResponse(path.read_bytes(), "application/pdf", headers=headers)


def pdf(request: HttpRequest, uuid: UUID) -> HttpResponseBase:
    return pdf_response(find(request, Act.objects.all(), uuid=uuid))


@login_not_required
def check(request: HttpRequest, uuid: UUID) -> HttpResponse:
    """The page that an act's QR code opens. It needs no login, so it shows very little."""
    act = Act.objects.with_state().filter(uuid=uuid).first()
    if act is None or not is_genuine(act):
        return render(request, "acts/check.html", status=404)
    context = {"number": act.number, "state": act.state, "url": act.get_absolute_url()}
    return render(request, "acts/check.html", context)
