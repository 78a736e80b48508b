from typing import Any

from django.db.models import BigIntegerField
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.job_cards.changes import MOST_OPERATIONS
from inspections.journal.inputs import (
    AssetOfWork,
    ClockInput,
    SupervisorOrder,
    crew,
    labour_hours,
    many,
)
from inspections.journal.models import Entry
from inspections.journal.points import MOST_POINTS
from inspections.procedures.annulment import annul_entry
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.models import Instrument, Person
from inspections.rules.errors import InputError, Problem
from inspections.web.inputs import Input, Moment, ScopedUUID, entry_id, long_text


class DoneOperationInput(Input):
    key = serializers.CharField(max_length=60, help_text="From the `job_card` of the asset's form.")
    # Even one who has left since, or work from a phone would be refused.
    by = serializers.PrimaryKeyRelatedField(
        queryset=Person.objects.all(),
        pk_field=serializers.IntegerField(),
        required=False,
        allow_null=True,
        help_text="The author, if absent.",
    )


class InspectionInput(Input):
    id = entry_id()
    asset = AssetOfWork()
    procedure = serializers.CharField(max_length=60)
    readings = serializers.DictField(help_text="By key. Numbers may be text, such as `28,5`.")
    performed_at = Moment(
        required=False, allow_null=True, help_text="Now, if absent. Without an offset, metro time."
    )
    instrument = serializers.IntegerField(
        required=False, allow_null=True, min_value=1, max_value=BigIntegerField.MAX_BIGINT
    )
    place = serializers.CharField(max_length=200, required=False, allow_blank=True)
    remark = long_text(_("Note"), required=False, allow_blank=True)
    corrects = ScopedUUID(
        queryset=Entry.objects.all(),
        required=False,
        allow_null=True,
        help_text="The entry that this one corrects. `remark` then gives the reason.",
    )

    crew = crew()
    operations = serializers.ListSerializer[Any](
        child=DoneOperationInput(), required=False, max_length=MOST_OPERATIONS
    )
    labour_hours = labour_hours()
    confirmed = serializers.BooleanField(
        required=False, help_text="That a reading far from the last one has been checked."
    )

    def validate_operations(self, done: list[dict[str, Any]]) -> dict[str, Person | None]:
        return {each["key"]: each.get("by") for each in done}

    def validate_instrument(self, id: int | None) -> Instrument | None:
        # Looked up by the write, which does not refuse a failing reading over it.
        return Instrument(id=id) if id else None

    def create(self, validated_data: dict[str, Any]) -> Entry:
        inspections = [Inspection(**validated_data)]
        try:
            return record_inspections(inspections=inspections, author=self.person, now=self.now)[0]
        except InputError as error:
            unnumbered = (Problem(p.field.removeprefix("0."), p.message) for p in error.problems)
            raise type(error)(*unnumbered) from None


class BatchInput(Input):
    entries = many(InspectionInput())
    clock = ClockInput(required=False)

    def create(self, validated_data: dict[str, Any]) -> list[Entry]:
        inspections = [Inspection(**item) for item in validated_data["entries"]]
        try:
            return record_inspections(
                inspections=inspections,
                author=self.person,
                now=self.now,
                clock=validated_data.get("clock"),
            )
        except InputError as error:
            raise error.under("entries") from None


class PointInput(Input):
    id = entry_id()
    place = serializers.CharField(max_length=200, allow_blank=True)
    readings = serializers.DictField(help_text="By key. Numbers may be text, such as `28,5`.")


class SheetInput(InspectionInput):
    """What the points of one sheet share is sent once."""

    points = many(PointInput(), MOST_POINTS)
    clock = ClockInput(required=False)

    def get_fields(self) -> dict[str, Any]:
        own = ("id", "place", "readings", "corrects")
        return {name: each for name, each in super().get_fields().items() if name not in own}

    def create(self, validated_data: dict[str, Any]) -> Any:
        points, clock = validated_data.pop("points"), validated_data.pop("clock", None)
        inspections = [Inspection(**point, **validated_data) for point in points]
        try:
            return record_inspections(
                inspections=inspections, author=self.person, now=self.now, clock=clock
            )
        except InputError as error:
            raise error.under("points") from None


class AnnulmentInput(SupervisorOrder):
    title = _("Annul the entry")
    intro = _(
        "For an entry that should never have been made, such as one on the wrong asset. "
        "It stays on record, but what it cleared and what it found no longer count."
    )
    write, target_as = annul_entry, "entry"

    whole_sheet = serializers.BooleanField(
        required=False, help_text="Annul all the entries that were made together with it."
    )
