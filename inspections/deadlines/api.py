from typing import Any

from rest_framework import serializers

from inspections.deadlines import filters
from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import standing_of
from inspections.rules.periods import State
from inspections.web.requests import access_for
from inspections.web.viewsets import Readable


def amount(**kwargs: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=2, **kwargs)


class DeadlineSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    asset = serializers.IntegerField()
    period = serializers.CharField()
    blocks = serializers.BooleanField()
    state = serializers.ChoiceField([state.value for state in State])
    done_at = serializers.DateTimeField(source="due.done_at", allow_null=True)
    due_on = serializers.DateField(source="due.due_on", allow_null=True)
    hours_used = amount(source="due.used.hours")
    hours_left = amount(source="due.hours_left", allow_null=True)
    km_used = amount(source="due.used.km")
    km_left = amount(source="due.km_left", allow_null=True, help_text="To the nominal distance.")

    def to_representation(self, instance: Deadline) -> dict[str, Any]:
        access = access_for(self.context["request"])
        standing = standing_of(instance, access.metro)
        return super().to_representation(
            {
                "id": instance.id,
                "asset": instance.asset_id,
                "period": instance.period,
                "blocks": standing.period.blocks,
                "state": standing.due.state(access.now).value,
                "due": standing.due,
            }
        )


class Deadlines(Readable):
    queryset = Deadline.objects.select_related("asset")
    serializer_class, filterset_class = DeadlineSerializer, filters.Deadlines
