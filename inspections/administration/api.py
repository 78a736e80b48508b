from rest_framework import mixins, serializers

from inspections.administration import filters, inputs
from inspections.logins.inputs import PersonInput
from inspections.register import models
from inspections.web.filters import OnLine, SearchOnly
from inspections.web.viewsets import Editable, Readable, View


class Units(Editable):
    queryset = models.Unit.objects.all()
    serializer_class, filterset_class = inputs.UnitInput, SearchOnly


class Stations(Editable):
    queryset = models.Station.objects.all()
    serializer_class, filterset_class = inputs.StationInput, OnLine


class People(Editable):
    queryset = models.Person.objects.all()
    serializer_class, filterset_class = PersonInput, filters.InUnit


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
