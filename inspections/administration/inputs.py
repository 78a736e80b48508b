from typing import Any

from django.contrib import messages
from django.db.models import TimeField
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.approvals.instruments import save_instrument
from inspections.approvals.people import save_person
from inspections.approvals.posts import save_appointment, save_certificate
from inspections.approvals.settings import save_settings
from inspections.register.changes import (
    save_shared,
    save_unit,
)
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
from inspections.rules.schema import Right
from inspections.web.error_pages import is_api
from inspections.web.inputs import (
    Passport,
    RecordInput,
    RuleChoice,
    labelled,
    password_field,
)


@extend_schema_field({"type": "string", "pattern": r"^\d\d:\d\d(:\d\d(\.\d+)?)?$"})
class WallTime(serializers.TimeField):
    """With no offset, which OpenAPI's own "time" must have."""


AWAITING = ("awaits_signature", "awaiting")


class Approved(RecordInput):
    awaiting = serializers.UUIDField(
        source="awaiting.uuid",
        read_only=True,
        allow_null=True,
        help_text="In the reply to a write: the entry that a supervisor must sign for it to count.",
    )

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        record, request = super().update(instance, validated_data), self.context["request"]
        if record.awaiting and not is_api(request):
            messages.warning(
                request, _("A part of this counts only once a supervisor has signed it.")
            )
        return record


class MetroInput(Approved):
    serializer_field_mapping = {**RecordInput.serializer_field_mapping, TimeField: WallTime}
    title, right, write = _("Metro settings"), Right.ADMINISTER, save_settings

    class Meta:
        model = Metro
        fields = ["name", "time_zone", "language", "day_starts_at", "is_demo", "awaiting"]


class UnitInput(RecordInput):
    title, right, write = _("Unit"), Right.ADMINISTER, save_unit

    class Meta:
        model = Unit
        fields = ["id", "name", "parent"]


class LineInput(RecordInput):
    title, right, write = _("Line"), Right.ADMINISTER, save_shared
    passport = Passport(required=False, help_text="Set here only when the line is added.")

    class Meta:
        model = Line
        fields = ["id", "name", "passport"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in attrs.items() if value != {}}


class StationInput(RecordInput):
    title, right, write = _("Station"), Right.ADMINISTER, save_shared

    class Meta:
        model = Station
        fields = ["id", "name", "line"]


class AppointmentInput(Approved):
    title, right, write = _("Post"), Right.ADMINISTER, save_appointment
    post = RuleChoice(lambda rulebook: labelled(rulebook.posts), label=_("post"))
    kind = RuleChoice(
        lambda rulebook: labelled(rulebook.kinds),
        label=_("reach: kind of asset"),
        required=False,
        allow_blank=True,
    )

    class Meta:
        model = Appointment
        fields = [
            "id",
            "person",
            "post",
            "unit",
            "starts_on",
            "ends_on",
            "line",
            "station",
            "kind",
            *AWAITING,
        ]


class CertificateInput(Approved):
    title, right, write = _("Certificate"), Right.ADMINISTER, save_certificate
    kind = RuleChoice(lambda rulebook: labelled(rulebook.contents.certificates), label=_("kind"))

    class Meta:
        model = Certificate
        fields = ["id", "person", "kind", "number", "issued_on", "expires_on", *AWAITING]


class InstrumentInput(Approved):
    title, right, write = _("Instrument"), Right.REGISTER, save_instrument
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
            *AWAITING,
        ]


class PersonInput(Approved):
    title, right, write = _("Person"), Right.ADMINISTER, save_person
    password = password_field(
        _("New password"),
        required=False,
        help_text=_("Better left empty: print them a one-time code, and they choose their own."),
    )
    drop_authenticator = serializers.BooleanField(
        label=_("Stop asking for their authenticator’s code"),
        help_text=_("For someone who has lost their phone."),
        required=False,
        write_only=True,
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
            "drop_authenticator",
            "is_active",
            *AWAITING,
        ]
