"""What the night sheet writes: many releases, many runs, allocations and the timetable."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import MAX_BATCH, many
from inspections.logins.credentials import confirm
from inspections.mileage.inputs import PLAN_STAYS, with_usage
from inspections.register.models import Asset, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.web.inputs import Hours, Input, Number, ScopedKey, entry_id, secret
from rollingstock.bulk import Outcome, TrainRun, TrainToRelease, record_runs, release_trains
from rollingstock.inputs import TurnInput
from rollingstock.models import TRAIN, TRAINS, Allocation, Route
from rollingstock.timetable import RouteTimes, allocate, hand_route_over, save_timetable

CLOCK_TIMES = ["%H:%M", "%H:%M:%S", "%H.%M", "%H-%M"]


def train_id() -> serializers.IntegerField:
    """Not a key, since a train that has left the depot must not fail the others."""
    return serializers.IntegerField(min_value=0, max_value=2**63 - 1)


class WorkSeenInput(Input):
    id = serializers.UUIDField()
    hash = serializers.CharField(max_length=64)


class TrainToReleaseInput(TurnInput):
    id = entry_id()
    train = train_id()
    seen = serializers.CharField(max_length=64, help_text="Its `full_fingerprint`.")
    work: Any = serializers.ListSerializer(
        child=WorkSeenInput(),
        required=False,
        max_length=MAX_BATCH,
        help_text="Entries on it that await this person's signature.",
    )
    acknowledged = serializers.BooleanField(
        default=False,
        help_text="Needed where it has a restriction or a caution, or work that is not plain.",
    )

    def validate(self, attrs: dict[str, Any]) -> TrainToRelease:
        own = {name: attrs.pop(name) for name in ("id", "train", "seen", "acknowledged")}
        work = {entry["id"]: entry["hash"] for entry in attrs.pop("work", [])}
        return TrainToRelease(**own, work=work, turn=attrs)


class ReleasesInput(Input):
    title, right = _("Release several trains"), Right.RECORD
    intro = _("Each train gets its own entry and check. One that fails it is left out.")
    trains = many(TrainToReleaseInput())
    secret = secret()

    def create(self, validated_data: dict[str, Any]) -> Outcome:
        signer = confirm(self.person, validated_data["secret"])
        return release_trains(trains=validated_data["trains"], signer=signer, now=self.now)


class TrainRunInput(Input):
    id = entry_id()
    train = train_id()
    release = serializers.UUIDField(required=False, allow_null=True, help_text="Of its turn.")
    hours = Hours(required=False, help_text=PLAN_STAYS)
    km = Number(required=False, help_text=PLAN_STAYS)
    confirmed = serializers.BooleanField(required=False)

    def validate(self, attrs: dict[str, Any]) -> TrainRun:
        return TrainRun(**with_usage(attrs))


class RunsInput(Input):
    title, right = _("Enter several trains’ runs"), Right.RECORD
    intro = ReleasesInput.intro
    runs = many(TrainRunInput())

    def create(self, validated_data: dict[str, Any]) -> Outcome:
        return record_runs(runs=validated_data["runs"], author=self.person, now=self.now)


class AllocationInput(Input):
    train = ScopedKey(queryset=Asset.objects.filter(kind__in=TRAINS).select_related("unit"))
    route = serializers.CharField(max_length=20, required=False, allow_blank=True)
    track = serializers.CharField(max_length=20, required=False, allow_blank=True)


class AllocationsInput(Input):
    title, right = _("Routes and tracks"), Right.SUPERVISE
    intro = _(
        "A train keeps its route and track until they are changed. With no route it is in reserve."
    )
    trains = many(AllocationInput())

    def create(self, validated_data: dict[str, Any]) -> list[Allocation]:
        changes = [(row.pop("train"), row) for row in validated_data["trains"]]
        try:
            return allocate(changes=changes, by=self.person, now=self.now)
        except InputError as error:
            raise error.under("trains") from None


class HandOverInput(Input):
    title, right = _("Give the route to a reserve"), Right.SUPERVISE
    route = serializers.CharField(max_length=20, help_text="The train's, as you saw it.")
    to = ScopedKey(queryset=Asset.objects.filter(kind=TRAIN).select_related("unit"))

    def create(self, validated_data: dict[str, Any]) -> list[Allocation]:
        return hand_route_over(**validated_data, train=self.target, by=self.person, now=self.now)


class ClockTime(serializers.TimeField):
    default_error_messages = {"invalid": _("Give a time such as 05:40.")}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(input_formats=CLOCK_TIMES, **kwargs)


class RouteInput(Input):
    route = serializers.CharField(max_length=20)
    departs_at = ClockTime()
    returns_at = ClockTime(required=False, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> RouteTimes:
        return RouteTimes(**attrs)


class TimetableInput(Input):
    title, right = _("Timetable"), Right.REGISTER
    intro = _("The night sheet sorts by it, and a release takes its times from it.")
    unit = ScopedKey(queryset=Unit.objects.all())
    weekdays: Any = serializers.ListSerializer(child=RouteInput(), max_length=MAX_BATCH)
    weekends: Any = serializers.ListSerializer(
        child=RouteInput(), max_length=MAX_BATCH, required=False
    )

    def create(self, validated_data: dict[str, Any]) -> list[Route]:
        return save_timetable(**validated_data, by=self.person, now=self.now)
