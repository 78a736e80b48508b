from typing import Any

from django.conf import settings
from django.contrib.auth import authenticate
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.exceptions import AuthenticationFailed

from inspections.register import saving
from inspections.register.credentials import change_credentials
from inspections.register.models import (
    Appointment,
    Certificate,
    Instrument,
    Line,
    Metro,
    Person,
    Station,
    Unit,
)
from inspections.register.tokens import issue_token
from inspections.rules.schema import Right
from inspections.web.inputs import Input, Passport, RecordInput, RuleChoice, labelled


def password_field(label: Any, **kwargs: Any) -> serializers.CharField:
    style = {"input_type": "password"}
    return serializers.CharField(
        label=label, write_only=True, trim_whitespace=False, max_length=200, style=style, **kwargs
    )


class MetroInput(RecordInput):
    title, right, write = _("Metro settings"), Right.ADMINISTER, saving.save_shared

    class Meta:
        model = Metro
        fields = ["name", "time_zone", "language", "day_starts_at", "is_demo"]


class UnitInput(RecordInput):
    title, right, write = _("Unit"), Right.ADMINISTER, saving.save_unit

    class Meta:
        model = Unit
        fields = ["id", "name", "parent"]


class LineInput(RecordInput):
    title, right, write = _("Line"), Right.ADMINISTER, saving.save_shared
    passport = Passport(required=False, help_text="Set here only when the line is added.")

    class Meta:
        model = Line
        fields = ["id", "name", "passport"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in attrs.items() if value != {}}


class StationInput(RecordInput):
    title, right, write = _("Station"), Right.ADMINISTER, saving.save_shared

    class Meta:
        model = Station
        fields = ["id", "name", "line"]


class PersonInput(RecordInput):
    title, right, write = _("Person"), Right.ADMINISTER, saving.save_person
    password = password_field(
        _("New password"),
        required=False,
        help_text=_("Needed to log in. Left empty, it is not changed."),
    )

    class Meta:
        model = Person
        fields = [
            "id",
            "name",
            "username",
            "unit",
            "email",
            "language",
            "digest_hour",
            "password",
            "is_active",
        ]


class AppointmentInput(RecordInput):
    title, right, write = _("Post"), Right.ADMINISTER, saving.save_appointment
    post = RuleChoice(lambda rulebook: labelled(rulebook.posts), label=_("post"))
    kind = RuleChoice(
        lambda rulebook: labelled(rulebook.kinds),
        label=_("reach: kind of asset"),
        required=False,
        allow_blank=True,
    )

    class Meta:
        model = Appointment
        fields = ["id", "person", "post", "unit", "starts_on", "ends_on", "line", "station", "kind"]


class CertificateInput(RecordInput):
    title, right, write = _("Certificate"), Right.ADMINISTER, saving.save_certificate
    kind = RuleChoice(lambda rulebook: labelled(rulebook.contents.certificates), label=_("kind"))

    class Meta:
        model = Certificate
        fields = ["id", "person", "kind", "number", "issued_on", "expires_on"]


class InstrumentInput(RecordInput):
    title, right, write = _("Instrument"), Right.REGISTER, saving.save_instrument
    kind = RuleChoice(lambda rulebook: labelled(rulebook.contents.instruments), label=_("kind"))

    class Meta:
        model = Instrument
        fields = [
            "id",
            "kind",
            "name",
            "number",
            "unit",
            "calibrated_on",
            "calibrated_until",
            "in_use",
        ]


class CredentialsInput(Input):
    current_password = password_field(_("Present password"))
    password = password_field(_("New password"), required=False)
    pin = password_field(_("New PIN"), required=False, help_text=_("A PIN has 6 to 12 digits."))

    def create(self, validated_data: dict[str, Any]) -> Person:
        change_credentials(person=self.person, **validated_data)
        return self.person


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

    def owner(self, validated_data: dict[str, Any]) -> Person:
        credentials = {key: validated_data[key] for key in ("username", "password")}
        person = authenticate(self.context["request"], **credentials)
        if not isinstance(person, Person):
            raise AuthenticationFailed(_("Wrong login or password."))
        return person
