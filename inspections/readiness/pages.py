from django.http import HttpRequest, HttpResponse

from inspections.defects.models import Hold
from inspections.readiness.inputs import LiftInput
from inspections.register.labels import asset_label
from inspections.web.forms import Form, form_page
from inspections.web.requests import access_for, find


def lift_hold(request: HttpRequest, id: int) -> HttpResponse:
    hold = find(request, Hold.objects.all(), id=id)
    subject = f"{asset_label(access_for(request).rulebook, hold.asset)}: {hold.entry.remark}"
    form = Form(request, LiftInput, target=hold)
    return form_page(form, back=hold.asset.get_absolute_url(), subject=subject)
