"""Logging in, and getting back in."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from inspections.logins import inputs, steps
from inspections.web.forms import Form, form_page


@login_not_required
def log_in(request: HttpRequest, **context: object) -> HttpResponse:
    form, onward = Form(request, inputs.LoginInput), request.POST.get("next") or ""
    onward = onward or request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(onward, request.get_host(), request.is_secure()):
        onward = ""
    if request.method == "POST" and (person := form.submit()):
        return steps.go_on(request, person, onward)
    page = context | {"form": form, "next": onward, "login": request.POST.get("username", "")}
    page["has_directory"] = bool(settings.METRO_OIDC_ISSUER)
    return render(request, "logins/login.html", page, status=form.status)


@login_not_required
def give_code(request: HttpRequest) -> HttpResponse:
    person, noted = steps.held(request, steps.AWAITING_CODE)
    if person is None:
        return steps.start_again(request)
    form = Form(request, inputs.CodeInput, target=person)
    if request.method == "POST" and form.submit():
        del request.session[steps.AWAITING_CODE]
        return steps.let_in(request, person, noted["onward"])
    return form_page(form, back=reverse("login"))


@login_not_required
def ask_for_reset(request: HttpRequest) -> HttpResponse:
    return form_page(Form(request, inputs.ResetRequestInput), back=reverse("login"))
