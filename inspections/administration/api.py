from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.administration import filters, inputs
from inspections.approvals.inputs import CodeSerializer, IssueCodeInput
from inspections.logins import inputs as own
from inspections.register import models
from inspections.web.filters import OnLine, SearchOnly
from inspections.web.viewsets import Editable, Readable, View, input_action


class Units(Editable):
    queryset = models.Unit.objects.all()
    serializer_class, filterset_class = inputs.UnitInput, SearchOnly


class Stations(Editable):
    queryset = models.Station.objects.all()
    serializer_class, filterset_class = inputs.StationInput, OnLine


class People(Editable):
    queryset = models.Person.objects.all()
    serializer_class, filterset_class = inputs.PersonInput, filters.InUnit
    code = input_action("code", IssueCodeInput, CodeSerializer)


class Appointments(Editable):
    queryset = models.Appointment.objects.all()
    serializer_class, filterset_class = inputs.AppointmentInput, filters.OfPerson


class Certificates(Editable):
    queryset = models.Certificate.objects.all()
    serializer_class, filterset_class = inputs.CertificateInput, filters.OfPerson


class Instruments(Editable):
    queryset = models.Instrument.objects.all()
    serializer_class, filterset_class = inputs.InstrumentInput, filters.InUnit


class ChangeSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Change
        fields = ["id", "record", "record_id", "record_name", "by", "at", "before", "after"]


class Changes(Readable):
    queryset = models.Change.objects.all()
    serializer_class, filterset_class = ChangeSerializer, filters.Changes


class Metro(mixins.RetrieveModelMixin, mixins.UpdateModelMixin, View):
    serializer_class = inputs.MetroInput

    def get_object(self) -> models.Metro:
        return self.access.metro


class Me(mixins.RetrieveModelMixin, View):
    serializer_class = inputs.PersonInput

    def get_object(self) -> models.Person:
        return self.access.person

    @extend_schema(request=own.CredentialsInput, responses={204: None})
    def credentials(self, request: Request) -> Response:
        """Change your own password, or set a PIN for signing."""
        self.carry_out(own.CredentialsInput)
        return Response(status=204)

    @extend_schema(request=own.DigestInput)
    def digest(self, request: Request) -> Response:
        """Set the hour of your daily digest."""
        return Response(self.get_serializer(self.carry_out(own.DigestInput)).data)

    @extend_schema(
        request=None,
        responses={
            201: inline_serializer(
                "Feed", {"id": serializers.IntegerField(), "url": serializers.URLField()}
            )
        },
    )
    def feed(self, request: Request) -> Response:
        """A new address for your iCalendar feed. Revoke it as a token."""
        return Response(self.carry_out(own.FeedInput), status=201)
