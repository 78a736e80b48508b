from typing import Any

from django.db.models import TimeField
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.register.changes import (
    save_appointment,
    save_certificate,
    save_instrument,
    save_shared,
    save_unit,
)
from inspections.register.models import (
    Appointment,
    Certificate,
    Instrument,
    Line,
    Metro,
    Station,
    Unit,
)
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Passport,
    RecordInput,
    RuleChoice,
    labelled,
)


@extend_schema_field({"type": "string", "pattern": r"^\d\d:\d\d(:\d\d(\.\d+)?)?$"})
class WallTime(serializers.TimeField):
    """With no offset, which OpenAPI's own "time" must have."""


class MetroInput(RecordInput):
    serializer_field_mapping = {**RecordInput.serializer_field_mapping, TimeField: WallTime}
    title, right, write = _("Metro settings"), Right.ADMINISTER, save_shared

    class Meta:
        model = Metro
        fields = ["name", "time_zone", "language", "day_starts_at", "is_demo"]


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


class AppointmentInput(RecordInput):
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
        fields = ["id", "person", "post", "unit", "starts_on", "ends_on", "line", "station", "kind"]


class CertificateInput(RecordInput):
    title, right, write = _("Certificate"), Right.ADMINISTER, save_certificate
    kind = RuleChoice(lambda rulebook: labelled(rulebook.contents.certificates), label=_("kind"))

    class Meta:
        model = Certificate
        fields = ["id", "person", "kind", "number", "issued_on", "expires_on"]


class InstrumentInput(RecordInput):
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
        ]
