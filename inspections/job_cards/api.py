from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.job_cards.inputs import JobCardInput
from inspections.job_cards.models import JobCard
from inspections.job_cards.pages import cards_seen
from inspections.journal.serializers import EntrySerializer, uuid_of
from inspections.web.viewsets import View


class CardLineSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="As an entry's `operations` name it.")
    label = serializers.CharField()  # type: ignore[assignment]
    trade = serializers.CharField()
    reading = serializers.CharField()


class JobCardSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    operations = CardLineSerializer(many=True)

    class Meta:
        model = JobCard
        fields = ["entry", "unit", "procedure", "type", "is_required", "since", "operations"]


class JobCards(View):
    queryset, pagination_class = JobCard.objects.none(), None

    @extend_schema(responses=JobCardSerializer(many=True), filters=False)
    def list(self, request: Request) -> Response:
        """The units' own cards in force. An asset's form gives the one that holds for it."""
        return Response(JobCardSerializer(cards_seen(self.access), many=True).data)

    @extend_schema(request=JobCardInput, responses={201: EntrySerializer})
    def create(self, request: Request) -> Response:
        """Replaces the unit's card for this work and type."""
        return Response(EntrySerializer(self.carry_out(JobCardInput)).data, status=201)
