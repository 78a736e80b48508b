"""Logging in, and getting back in."""

from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from inspections.logins import inputs
from inspections.register.models import Person
from inspections.web.forms import Form, form_page

AWAITING_CODE = "awaiting_code"
CODE_WITHIN_SECONDS = 300


@login_not_required
def log_in(request: HttpRequest, **context: object) -> HttpResponse:
    form, onward = Form(request, inputs.LoginInput), request.POST.get("next") or ""
    onward = onward or request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(onward, request.get_host(), request.is_secure()):
        onward = ""
    if request.method == "POST" and (person := form.submit()):
        if not person.authenticator_key:
            return _let_in(request, person, onward)
        request.session.cycle_key()
        request.session[AWAITING_CODE] = {
            "person": person.id,
            "password": person.get_session_auth_hash(),
            "until": timezone.now().timestamp() + CODE_WITHIN_SECONDS,
            "onward": onward,
        }
        return redirect("login-code")
    page = context | {"form": form, "next": onward, "login": request.POST.get("username", "")}
    return render(request, "logins/login.html", page, status=form.status)


@login_not_required
def give_code(request: HttpRequest) -> HttpResponse:
    awaited = request.session.get(AWAITING_CODE, {})
    person = Person.objects.filter(id=awaited.get("person"), is_active=True).first()
    if (
        person is None
        or awaited["password"] != person.get_session_auth_hash()
        or awaited["until"] < timezone.now().timestamp()
    ):
        return redirect("login")
    form = Form(request, inputs.CodeInput, target=person)
    if request.method == "POST" and form.submit():
        del request.session[AWAITING_CODE]
        return _let_in(request, person, awaited["onward"])
    return form_page(form, back=reverse("login"))


def _let_in(request: HttpRequest, person: Person, onward: str) -> HttpResponse:
    auth.login(request, person)
    return HttpResponseRedirect(onward or reverse("home"))


@login_not_required
def ask_for_reset(request: HttpRequest) -> HttpResponse:
    return form_page(Form(request, inputs.ResetRequestInput), back=reverse("login"))
