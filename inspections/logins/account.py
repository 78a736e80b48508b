"""A person's own page: language, password, PIN, authenticator and tokens."""

import pyotp
import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views import i18n
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from inspections.logins import inputs
from inspections.logins.tokens import revoke_token
from inspections.web.forms import Form, form_page
from inspections.web.requests import access_for


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    credentials, token = Form(request, inputs.CredentialsInput), Form(request, inputs.TokenInput)
    issued = token.submit() if "name" in request.POST else None
    if "current_password" in request.POST and credentials.submit():
        update_session_auth_hash(request, access.person)
        messages.success(request, _("Saved."))
        return redirect("account")
    digest = Form(request, inputs.DigestInput, initial={"digest_hour": access.person.digest_hour})
    if "digest_hour" in request.POST and digest.submit():
        messages.success(request, _("Saved."))
        return redirect("account")
    context = {
        "digest": digest,
        "feed": Form(request, inputs.FeedInput).submit() if "feed" in request.POST else None,
        "posts": [(access.rulebook.posts[a.post].label, a.unit) for a in access.appointments],
        "credentials": credentials,
        "token_form": token,
        "issued": issued,
        "tokens": access.person.tokens.filter(revoked_at=None).order_by("-id"),
    }
    status = max(credentials.status, token.status, digest.status)
    return render(request, "logins/account.html", context, status=status)


def authenticator(request: HttpRequest) -> HttpResponse:
    access, back = access_for(request), reverse("account")
    if access.person.authenticator_key:
        return form_page(Form(request, inputs.StopAuthenticatorInput), back=back)
    # The same until it is confirmed, so that a mistyped code needs no second scan.
    key = request.session.setdefault("authenticator_key", pyotp.random_base32())
    address = pyotp.TOTP(key).provisioning_uri(
        name=access.person.username, issuer_name=access.metro.name[:60]
    )
    qr_code = segno.make(address).svg_inline(omitsize=True, light="#fff")
    form = Form(request, inputs.StartAuthenticatorInput, target=key)
    if request.method == "POST" and form.submit():
        del request.session["authenticator_key"]
        messages.success(request, _("Saved."))
        return redirect(back)
    template = "logins/authenticator.html"
    return form_page(form, back=back, template=template, key=key, qr_code=qr_code)


@require_POST
def revoke(request: HttpRequest, id: int) -> HttpResponse:
    access = access_for(request)
    revoke_token(token=get_object_or_404(access.person.tokens.all(), id=id), now=access.now)
    messages.success(request, _("The token is revoked."))
    return redirect("account")


@login_not_required
@require_POST
def set_language(request: HttpRequest) -> HttpResponse:
    """Kept with the person as well, for their mail."""
    if request.user.is_authenticated:
        Form(request, inputs.LanguageInput).submit()
    return i18n.set_language(request)
