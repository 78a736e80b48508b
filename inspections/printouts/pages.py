from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.pages.asset_forms import asset_form_page
from inspections.printouts.inputs import BookPrintInput, PassportPrintInput
from inspections.printouts.models import Printout
from inspections.printouts.rendering import KEPT
from inspections.register.models import Asset
from inspections.web.forms import Form, form_page
from inspections.web.requests import access_for, find

PRINTOUTS = Printout.objects.defer("pdf")


def passport(request: HttpRequest, id: int) -> HttpResponse:
    asset = find(request, Asset.objects.all(), id=id)
    return asset_form_page(Form(request, PassportPrintInput, initial={"asset": id}), asset)


def book(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    initial: dict[str, object] = {"book": request.GET.get("book"), "unit": access.person.unit_id}
    initial |= {"since": access.today.replace(day=1), "until": access.today}
    return form_page(Form(request, BookPrintInput, initial=initial), back=reverse("journal"))


def printout(request: HttpRequest, printout: UUID) -> HttpResponse:
    found = find(request, PRINTOUTS, uuid=printout, person=request.user)
    context = {"printout": found, "title": found.title, "kept_until": found.requested_at + KEPT}
    return render(request, "printouts/page.html", context)


def pdf_response(printout: Printout) -> HttpResponse:
    if printout.state == Printout.State.FAILED:
        raise Refused(
            "failed", _("The PDF could not be made. Ask again, or tell your administrator.")
        )
    if printout.state == Printout.State.WAITING:
        raise Refused("not_rendered", _("The PDF is still being made. Try again in a moment."))
    headers = {"Content-Disposition": f'inline; filename="{printout.kind}.pdf"'}
    return HttpResponse(bytes(printout.pdf), "application/pdf", headers=headers)


def pdf(request: HttpRequest, printout: UUID) -> HttpResponse:
    return pdf_response(find(request, PRINTOUTS, uuid=printout, person=request.user))
