"""Logging in through the directory, and the PIN of someone who has no password."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from inspections.approvals.directory import link_newcomer
from inspections.approvals.inputs import FirstPinInput
from inspections.errors import Refused
from inspections.logins import steps
from inspections.logins.directory import Identity, linked_subject, person_named
from inspections.logins.inputs import ChangePinInput, LinkInput
from inspections.web.forms import Form, form_page
from inspections.web.requests import access_for
from inspections.web.returning import own_address

AWAITING_SECRET = "awaiting_secret"
FIRST_PIN_UNTIL = "first_pin_until"
# Or a passer-by could choose the PIN on a phone that was left logged in.
FIRST_PIN_WITHIN_SECONDS = 600


def _require_directory() -> None:
    if not settings.METRO_OIDC_ISSUER:
        raise Http404


def _turn_back(request: HttpRequest, refused: Refused, onward: str) -> HttpResponse:
    messages.error(request, refused.message)
    return redirect(reverse("login", query={"next": onward} if onward else None))


@login_not_required
@require_GET
@never_cache
def go_to_directory(request: HttpRequest) -> HttpResponse:
    """Reached by a link: the policy's form-action would stop a form that ends on another site."""
    _require_directory()
    from inspections.logins import provider

    onward = own_address(request, "next")
    try:
        return HttpResponseRedirect(provider.begin(request, onward=onward, now=timezone.now()))
    except Refused as refused:
        return _turn_back(request, refused, onward)


@login_not_required
@require_GET
@never_cache
def come_back(request: HttpRequest) -> HttpResponse:
    _require_directory()
    from inspections.logins import provider

    onward = ""
    try:
        attempt = provider.attempt_of(request)
        onward = attempt["onward"]
        return _admit(request, provider.finish(request, begun_at=attempt["begun_at"]), onward)
    except Refused as refused:
        return _turn_back(request, refused, onward)


def _admit(request: HttpRequest, identity: Identity, onward: str) -> HttpResponse:
    person, now = person_named(identity.name), timezone.now()
    if linked_subject(person) != identity.subject:
        if person.has_secret:
            steps.hold(request, AWAITING_SECRET, person, onward=onward, subject=identity.subject)
            return redirect("directory-link")
        metro = request.metro  # type: ignore[attr-defined]
        person = link_newcomer(person=person, identity=identity, metro=metro, now=now)
        onward = onward or reverse("pin")
    response = steps.go_on(request, person, onward)
    if not person.has_secret:
        request.session[FIRST_PIN_UNTIL] = now.timestamp() + FIRST_PIN_WITHIN_SECONDS
    return response


@login_not_required
def link(request: HttpRequest) -> HttpResponse:
    person, noted = steps.held(request, AWAITING_SECRET)
    if person is None:
        return steps.start_again(request)
    form = Form(request, LinkInput, target={"person": person, "subject": noted["subject"]})
    if request.method == "POST" and form.submit():
        del request.session[AWAITING_SECRET]
        return steps.go_on(request, person, noted["onward"])
    return form_page(form, back=reverse("login"), subject=person.username)


def pin(request: HttpRequest) -> HttpResponse:
    access, back = access_for(request), reverse("account")
    if access.person.has_usable_password():
        return redirect(back)
    if access.person.pin:
        return form_page(Form(request, ChangePinInput), back=back)
    if access.now.timestamp() > request.session.get(FIRST_PIN_UNTIL, 0):
        return render(request, "approvals/log_in_again.html")
    return form_page(Form(request, FirstPinInput), back=back)
