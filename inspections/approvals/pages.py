"""Choosing a password by a link or a code, and printing that code."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from inspections.approvals import inputs
from inspections.errors import Refused
from inspections.logins.resetting import holder_of_link
from inspections.register.models import Person
from inspections.web.forms import Form, form_page
from inspections.web.requests import find


@login_not_required
def reset(request: HttpRequest, person: int, key: str) -> HttpResponse:
    try:
        holder = holder_of_link(person, key)
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect("reset-ask")
    form = Form(request, inputs.ResetInput, target={"person_id": person, "key": key})
    return form_page(form, back=reverse("login"), subject=holder.username)


@login_not_required
def use_code(request: HttpRequest) -> HttpResponse:
    return form_page(Form(request, inputs.UseCodeInput), back=reverse("login"))


@never_cache
def print_code(request: HttpRequest, id: int) -> HttpResponse:
    person = find(request, Person.objects.all(), id=id)
    inputs.IssueCodeInput.require_right(request)
    form = Form(request, inputs.IssueCodeInput, target=person)
    if request.method == "POST" and (issued := form.submit()):
        slip = {"holder": person, "address": settings.METRO_URL + reverse("use-code"), **issued}
        return render(request, "approvals/code.html", slip)
    return form_page(form, back=person.get_absolute_url(), subject=person)
