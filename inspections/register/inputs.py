from typing import Any

from django.db.models import TimeField
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.register import saving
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


class MetroInput(RecordInput):
    serializer_field_mapping = {**RecordInput.serializer_field_mapping, TimeField: WallTime}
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
