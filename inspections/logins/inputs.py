from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.exceptions import AuthenticationFailed

from inspections.logins import authenticator, resetting
from inspections.logins.credentials import change_credentials, change_pin, identify
from inspections.logins.directory import link_by_secret
from inspections.logins.tokens import issue_token
from inspections.register.models import Person
from inspections.rules.errors import InputError
from inspections.web.addresses import client_address
from inspections.web.inputs import Input, RecordInput, password_field


def code_field(**kwargs: Any) -> serializers.CharField:
    label, style = _("Code from your authenticator app"), {"input_type": "decimal"}
    return serializers.CharField(label=label, max_length=12, style=style, **kwargs)


class LoginInput(Input):
    username = serializers.CharField(label=_("Login"), max_length=150)
    password = password_field(_("Password"))

    def create(self, validated_data: dict[str, Any]) -> Person:
        return identify(**validated_data, address=client_address(self.context["request"]))


class CodeInput(Input):
    title = submit_label = _("Log in")
    code = code_field()

    def create(self, validated_data: dict[str, Any]) -> Person:
        authenticator.require_code(self.target, validated_data["code"], timezone.now())
        return self.target


class LinkInput(Input):
    title, submit_label = _("First login through the directory"), _("Log in")
    intro = _(
        "Give the password or PIN that you use here, to show that this login is yours. "
        "You are asked again only after your password changes."
    )
    password = password_field(_("Password or PIN"))

    def create(self, validated_data: dict[str, Any]) -> bool:
        link_by_secret(**self.target, **validated_data)
        return True


class ResetRequestInput(Input):
    title, submit_label = _("Set a new password"), _("Mail me a link")
    intro = _("With no email address on record, ask your administrator instead.")
    done = _("If that login has an email address, a link is on its way. It works for an hour.")
    asked = serializers.CharField(label=_("Your login or email address"), max_length=254)

    def create(self, validated_data: dict[str, Any]) -> bool:
        request = self.context["request"]
        resetting.ask_for_reset(
            **validated_data,
            address=client_address(request),
            metro=request.metro,
            now=timezone.now(),
        )
        return True


class StartAuthenticatorInput(Input):
    title, submit_label = _("Authenticator app"), _("Turn on")
    intro = _("Scan this with an authenticator app, and type the code that it shows.")
    code = code_field()
    current_password = password_field(_("Present password"))

    def create(self, validated_data: dict[str, Any]) -> bool:
        given = {"person": self.person, "key": self.target, "now": self.now}
        authenticator.start_using(**validated_data, **given)
        return True


class StopAuthenticatorInput(StartAuthenticatorInput):
    submit_label, intro = _("Turn off"), _("Logging in asks for a code from your app.")

    def create(self, validated_data: dict[str, Any]) -> bool:
        authenticator.stop_using(**validated_data, person=self.person, now=self.now)
        return True


class CredentialsInput(Input):
    current_password = password_field(_("Present password"))
    password = password_field(_("New password"), required=False)
    pin = password_field(_("New PIN"), required=False, help_text=_("A PIN has 6 to 12 digits."))

    def create(self, validated_data: dict[str, Any]) -> Person:
        change_credentials(person=self.person, **validated_data)
        return self.person


class ChangePinInput(Input):
    title = _("Change your PIN")
    intro = _("If you have forgotten it, ask your administrator for a one-time code.")
    secret = password_field(_("Present PIN"))
    pin = password_field(_("New PIN"), help_text=_("A PIN has 6 to 12 digits."))

    def create(self, validated_data: dict[str, Any]) -> bool:
        change_pin(person=self.person, **validated_data)
        return True


class LanguageInput(Input):
    language = serializers.ChoiceField(settings.LANGUAGES)

    def create(self, validated_data: dict[str, Any]) -> Person:
        self.person.language = validated_data["language"]
        self.person.save(update_fields=["language"])
        return self.person


class DigestInput(RecordInput):
    class Meta:
        model = Person
        fields = ["digest_hour"]

    def create(self, validated_data: dict[str, Any]) -> Person:
        self.person.digest_hour = validated_data.get("digest_hour")
        self.person.save(update_fields=["digest_hour"])
        return self.person


class TokenInput(Input):
    name = serializers.CharField(label=_("What the token is for"), max_length=100)

    def owner(self, validated_data: dict[str, Any]) -> Person:
        return self.person

    def create(self, validated_data: dict[str, Any]) -> dict[str, Any]:
        owner, name = self.owner(validated_data), validated_data["name"]
        token, secret = issue_token(person=owner, name=name, now=timezone.now())
        return {"id": token.id, "name": token.name, "token": secret}


class FeedInput(Input):
    def create(self, validated_data: dict[str, Any]) -> dict[str, Any]:
        """A new address ends the old one."""
        self.person.tokens.filter(is_feed=True, revoked_at=None).update(revoked_at=self.now)
        name = str(_("Calendar feed"))
        token, secret = issue_token(person=self.person, name=name, now=self.now, is_feed=True)
        return {"id": token.id, "url": settings.METRO_URL + reverse("feed", args=[secret])}


class LoginTokenInput(TokenInput):
    username = serializers.CharField(max_length=150)
    password = password_field("password")
    code = code_field(required=False, help_text="From their authenticator, if they use one.")

    def owner(self, validated_data: dict[str, Any]) -> Person:
        given = {key: validated_data[key] for key in ("username", "password")}
        try:
            person = identify(**given, address=client_address(self.context["request"]))
        except InputError as wrong:
            raise AuthenticationFailed(wrong.problems[0].message) from None
        authenticator.require_code(person, validated_data.get("code", ""), timezone.now())
        return person
