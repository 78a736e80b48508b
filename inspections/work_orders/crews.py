"""Crews, and who may be given an order."""

from collections.abc import Sequence
from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.journal.transaction import writing
from inspections.register.access import Access, covers, holders_of
from inspections.register.models import Asset, Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.names import fold
from inspections.rules.schema import Right
from inspections.work_orders.models import Crew, CrewMember, WorkOrder

CREWS: QuerySet[Crew] = Crew.objects.select_related("unit").prefetch_related("memberships__person")


def workers_over(targets: Sequence[Asset | Unit], access: Access) -> list[Person]:
    """Those who may record work on any of these."""
    holders = holders_of(Right.RECORD, access.metro, access.now)
    able = {held.person for held in holders if any(covers(held, each) for each in targets)}
    return sorted(able, key=lambda person: (person.name, person.id))


def workers_in(unit: Unit, access: Access) -> list[Person]:
    """Those who may record work, by a post in this unit, below it or above it."""
    holders = holders_of(Right.RECORD, access.metro, access.now)
    own = {held.person for held in holders if unit.contains(held.unit) or covers(held, unit)}
    return sorted(own, key=lambda person: (person.name, person.id))


def save_crew(
    *,
    unit: Unit,
    name: str,
    members: Sequence[Person],
    by: Person,
    now: datetime,
    in_use: bool = True,
    crew: Crew | None = None,
) -> Crew:
    with writing(by=by, now=now, units=[unit, *([crew.unit] if crew else [])]) as tx:
        crew = Crew.objects.get(id=crew.id) if crew else Crew(unit=unit)
        tx.access.require(Right.SUPERVISE, crew.unit)
        tx.access.require(Right.SUPERVISE, unit)
        if Crew.objects.filter(unit=unit, search_key=fold(name)).exclude(id=crew.id).exists():
            raise InputError.at("name", _("This unit already has a crew of this name."))
        before = set(crew.members) if crew.id else set()
        if strangers := set(members) - before - set(workers_in(unit, tx.access)):
            message = _("%(name)s holds no post in this unit that allows recording work.")
            raise InputError.at("members", message % {"name": min(map(str, strangers))})
        crew.unit, crew.name, crew.in_use = unit, name, in_use
        crew.save()
        crew.memberships.exclude(person__in=members).delete()
        new = (person for person in dict.fromkeys(members) if person not in before)
        CrewMember.objects.bulk_create(CrewMember(crew=crew, person=person) for person in new)
        return crew


def assignees(order: WorkOrder) -> set[Person]:
    return {*(order.crew.members if order.crew else ()), *filter(None, [order.person])}
