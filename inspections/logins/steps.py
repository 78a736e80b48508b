"""A login that takes more than one page. Nobody is logged in until the last is passed."""

from typing import Any

from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.register.models import Person

AWAITING_CODE = "awaiting_code"
STEP_WITHIN_SECONDS = 300


def hold(request: HttpRequest, step: str, person: Person, **noted: str) -> None:
    request.session.cycle_key()
    request.session[step] = {
        "person": person.id,
        "password": person.get_session_auth_hash(),
        "until": timezone.now().timestamp() + STEP_WITHIN_SECONDS,
        **noted,
    }


def held(request: HttpRequest, step: str) -> tuple[Person | None, dict[str, Any]]:
    """Who waits at this step, unless the time is up or their login has changed."""
    noted = request.session.get(step, {})
    person = Person.objects.filter(id=noted.get("person"), is_active=True).first()
    is_live = (
        person is not None
        and noted["password"] == person.get_session_auth_hash()
        and noted["until"] >= timezone.now().timestamp()
    )
    return (person if is_live else None), noted


def start_again(request: HttpRequest) -> HttpResponse:
    messages.error(request, _("This login attempt is used or out of date. Start again."))
    return redirect("login")


def go_on(request: HttpRequest, person: Person, onward: str) -> HttpResponse:
    """Once it is known who they are: ask for their authenticator's code, if they have one."""
    if not person.authenticator_key:
        return let_in(request, person, onward)
    hold(request, AWAITING_CODE, person, onward=onward)
    return redirect("login-code")


def let_in(request: HttpRequest, person: Person, onward: str) -> HttpResponse:
    auth.login(request, person)
    return HttpResponseRedirect(onward or reverse("home"))
