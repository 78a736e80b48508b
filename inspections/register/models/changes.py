from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from inspections.database.append_only import AppendOnly
from inspections.register.models.base import Scope
from inspections.register.models.people import Person
from inspections.register.models.places import Unit


class Change(AppendOnly):
    """Who changed a record of the register, when, from what and to what."""

    SCOPE = Scope(unit="unit")

    record = models.CharField(max_length=40)
    record_id = models.BigIntegerField()
    record_name = models.TextField()
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    before = models.JSONField(encoder=DjangoJSONEncoder)
    after = models.JSONField(encoder=DjangoJSONEncoder)

    class Meta:
        indexes = [models.Index(fields=["record", "record_id"])]

    def __str__(self) -> str:
        return self.record_name
