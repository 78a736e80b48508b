"""Deadlines that are a date on a record: repairs, certificates and calibrations."""

from abc import ABC, abstractmethod
from datetime import date, timedelta
from typing import Any, ClassVar

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.deadlines.labels import state_label
from inspections.deadlines.models import WITH_ASSET
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.notifications.escalation import EscalationChain, Level
from inspections.register.dates import date_text
from inspections.register.labels import located_label
from inspections.register.models import Appointment, Asset, Certificate, Instrument, Metro, Unit
from inspections.rules.periods import State


class Expiry(ABC):
    name: ClassVar[str]
    label: ClassVar[Any]
    date_field: ClassVar[str]
    unit_field: ClassVar[str]

    def __init__(self, metro: Metro, today: date) -> None:
        self.metro, self.rulebook, self.today = metro, metro.rulebook, today

    @abstractmethod
    def rows(self) -> QuerySet[Any]:
        """All that have a deadline."""

    @abstractmethod
    def target(self, row: Any) -> Asset | Unit: ...

    @abstractmethod
    def words(self, row: Any) -> tuple[object, object, str]:
        """What is due, of what or whom, and the address of its form."""

    @property
    def notice(self) -> timedelta:
        return timedelta(self.rulebook.settings.expiry_notice_days)

    def near(self) -> QuerySet[Any]:
        return self.rows().filter(**{f"{self.date_field}__lte": self.today + self.notice})

    def day(self, row: Any) -> date:
        day: date = getattr(row, self.date_field)
        return day

    def state(self, row: Any) -> State:
        if self.day(row) < self.today:
            return State.OVERDUE
        return State.NEAR if self.day(row) <= self.today + self.notice else State.OK

    def levels(self, row: Any, escalation: EscalationChain) -> list[Level]:
        return escalation.mailed(self.target(row))

    def of_person(self, person: int, escalation: EscalationChain) -> Q:
        return Q(**{f"{self.unit_field}__in": escalation.units_of(person)})

    def describe(self, row: Any) -> dict[str, Any]:
        """With the keys that `describe_deadlines` gives."""
        label, subject, url = self.words(row)
        return {
            "uid": f"{self.name}-{row.id}",
            "label": str(label),
            "asset_label": str(subject),
            "state": self.state(row).value,
            "state_label": state_label(self.state(row)),
            "due_on": self.day(row),
            "text": _("by %(date)s") % {"date": date_text(self.day(row))},
            "citation": "",
            "url": url,
        }


class Repairs(Expiry):
    name, label = "repairs", gettext_lazy("Repairs")
    date_field, unit_field = "repair_by", "asset__unit"

    def rows(self) -> QuerySet[Defect]:
        in_service = Defect.objects.filter(closed_by=None, asset__status=Asset.Status.IN_SERVICE)
        return in_service.select_related("entry", *WITH_ASSET)

    @property
    def notice(self) -> timedelta:
        settings = self.rulebook.settings
        return timedelta(max(round(settings.repair_days.defect * settings.notice_share), 1))

    def target(self, row: Defect) -> Asset:
        return row.asset

    def words(self, row: Defect) -> tuple[object, object, str]:
        label = f"{_('Defect')} {row}. {explain_defect(row)['text']}".rstrip(".")
        return label, located_label(self.rulebook, row.asset), row.get_absolute_url()

    def of_person(self, person: int, escalation: EscalationChain) -> Q:
        return escalation.assets_of(person, "asset")


class Certificates(Expiry):
    name, label = "certificates", gettext_lazy("Certificates")
    date_field, unit_field = "expires_on", "person__unit"

    def rows(self) -> QuerySet[Certificate]:
        """Each person's latest of each kind, while they hold a post."""
        same = Certificate.objects.filter(person=OuterRef("person"), kind=OuterRef("kind"))
        renewed = same.filter(expires_on__gt=OuterRef("expires_on"))
        posts = Appointment.objects.held_on(self.today).filter(person=OuterRef("person"))
        known = Certificate.objects.filter(kind__in=list(self.rulebook.contents.certificates))
        return known.filter(~Exists(renewed), Exists(posts)).select_related("person__unit")

    def target(self, row: Certificate) -> Unit:
        return row.person.unit

    def words(self, row: Certificate) -> tuple[object, object, str]:
        label = self.rulebook.contents.certificates[row.kind].label
        return label, row.person, row.person.get_absolute_url()

    def levels(self, row: Certificate, escalation: EscalationChain) -> list[Level]:
        """The holder is told along with their supervisors."""
        first, *above = super().levels(row, escalation) or [set()]
        return list(filter(None, [first | {row.person} if row.person.email else first, *above]))

    def of_person(self, person: int, escalation: EscalationChain) -> Q:
        return super().of_person(person, escalation) | Q(person=person)


class Calibrations(Expiry):
    name, label = "calibrations", gettext_lazy("Calibration")
    date_field, unit_field = "calibrated_until", "unit"

    def rows(self) -> QuerySet[Instrument]:
        return Instrument.objects.filter(in_use=True).select_related("unit")

    def target(self, row: Instrument) -> Unit:
        return row.unit

    def words(self, row: Instrument) -> tuple[object, object, str]:
        return self.label, row, reverse("instrument-edit", args=[row.id])


EXPIRIES: dict[str, type[Expiry]] = {cls.name: cls for cls in (Repairs, Certificates, Calibrations)}


def expiries(metro: Metro, today: date) -> list[Expiry]:
    return [cls(metro, today) for cls in EXPIRIES.values()]
