from collections.abc import Iterator
from uuid import UUID

from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.forms import asset_form_page
from inspections.journal.models import Journal
from inspections.printouts.inputs import BookPrintInput, PassportPrintInput
from inspections.printouts.models import Printout
from inspections.printouts.rendering import KEPT
from inspections.register.access import in_scope
from inspections.register.models import Asset, Unit
from inspections.web.forms import Form, form_page
from inspections.web.requests import access_for, find

PRINTOUTS = Printout.objects.defer("pdf", "bookmark", "joined")


def passport(request: HttpRequest, id: int) -> HttpResponse:
    asset = find(request, Asset.objects.all(), id=id)
    return asset_form_page(Form(request, PassportPrintInput, initial={"asset": id}), asset)


def this_month(request: HttpRequest) -> dict[str, object]:
    today = access_for(request).today
    return {"since": today.replace(day=1), "until": today}


def book(request: HttpRequest) -> HttpResponse:
    access, name = access_for(request), request.GET.get("book", "")
    owners = in_scope(Asset.objects.all(), access).values("unit")
    seen = Q(id__in=owners) | Q(id__in=in_scope(Unit.objects.all(), access))
    units = list(Unit.objects.filter(seen))
    keeping = list(Journal.objects.filter(unit__in=units, book=name).values_list("unit", flat=True))
    unit = access.person.unit_id if access.person.unit_id in keeping else next(iter(keeping), None)
    initial = {"book": name, "unit": unit or access.person.unit_id, **this_month(request)}
    options = {"unit": [(unit.id, unit) for unit in units]}
    form = Form(request, BookPrintInput, initial=initial, options=options)
    return form_page(form, back=reverse("journal"))


def printout(request: HttpRequest, printout: UUID) -> HttpResponse:
    found = find(request, PRINTOUTS, uuid=printout, person=request.user)
    context = {"printout": found, "title": found.title, "kept_until": found.requested_at + KEPT}
    return render(request, "printouts/page.html", context)


def pdf_response(printout: Printout) -> HttpResponseBase:
    if printout.state == Printout.State.FAILED:
        raise Refused(
            "failed", _("The PDF could not be made. Ask again, or tell your administrator.")
        )
    if printout.state == Printout.State.WAITING:
        raise Refused("not_rendered", _("The PDF is still being made. Try again in a moment."))
    headers = {"Content-Disposition": f'inline; filename="{printout.kind}.pdf"'}
    if printout.pdf:
        return HttpResponse(bytes(printout.pdf), "application/pdf", headers=headers)
    ending = printout.parts.latest("start")
    headers["Content-Length"] = str(ending.start + len(ending.content))
    return StreamingHttpResponse(_parts(printout), "application/pdf", headers=headers)


def _parts(printout: Printout) -> Iterator[bytes]:
    """A query for each, so that a slow download holds neither the file nor a cursor."""
    for id_ in list(printout.parts.order_by("start").values_list("id", flat=True)):
        yield bytes(printout.parts.values_list("content", flat=True).get(id=id_))


def pdf(request: HttpRequest, printout: UUID) -> HttpResponseBase:
    return pdf_response(find(request, PRINTOUTS, uuid=printout, person=request.user))
