from typing import Any

from rest_framework import serializers

from inspections.journal.api.serializers import EntrySerializer, ReadinessSerializer, uuid_of
from inspections.register.filters import Assets
from inspections.register.models import Asset
from inspections.web.filters import ById, Filters
from inspections.web.viewsets import Readable, input_action
from rollingstock.board import TrainState, statuses
from rollingstock.inputs import ReleaseInput
from rollingstock.models import TRAIN, Release


class ReleaseSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    is_planned = serializers.BooleanField(help_text="The real figures are not entered yet.")

    class Meta:
        model = Release
        fields = ["id", "train", "entry", "valid_until", "lapsed_at", "lapse", "is_planned"]


class TrainSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="train.id", help_text="The same as the asset's.")
    number = serializers.CharField(source="train.number")
    state = serializers.ChoiceField(TrainState.choices)
    readiness = ReadinessSerializer()
    release = ReleaseSerializer(allow_null=True, help_text="The one in force.")
    formation = serializers.ListField(child=serializers.DictField())
    fingerprint = serializers.CharField(help_text="Send it back as `seen` to release the train.")


class Trains(Readable):
    """The release board."""

    queryset = Asset.objects.filter(kind=TRAIN)
    serializer_class, filterset_class = TrainSerializer, Assets
    release = input_action("release", ReleaseInput, EntrySerializer)

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args:
            many = kwargs.get("many")
            found = statuses(
                args[0] if many else args, metro=self.access.metro, now=self.access.now
            )
            args = (found if many else found[0],)
        return super().get_serializer(*args, **kwargs)


class OfTrain(Filters):
    train = ById()


class Releases(Readable):
    queryset = Release.objects.with_plan().select_related("entry")
    serializer_class, filterset_class = ReleaseSerializer, OfTrain
