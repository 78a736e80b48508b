"""What a person may see and do. `in_scope` is the one place that narrows a queryset."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.errors import Forbidden
from inspections.register.models import Appointment, Asset, Metro, Person, Unit
from inspections.register.models.metro import the_metro
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right

Rows = TypeVar("Rows", bound=QuerySet[Any, Any])
NOTHING = Q(pk__in=[])


@dataclass(frozen=True)
class Access:
    """A person's posts at one moment."""

    person: Person
    appointments: list[Appointment]
    metro: Metro
    now: datetime

    @property
    def rulebook(self) -> Rulebook:
        return self.metro.rulebook

    @property
    def today(self) -> date:
        return self.metro.calendar.date_of(self.now)

    def posts(
        self, right: Right | None = None, over: Asset | Unit | None = None
    ) -> list[Appointment]:
        # Or whoever made this login could use it to make more, and then confirm them himself.
        needs_confirming = right in (Right.ADMINISTER, Right.REGISTER)
        return [
            held
            for held in self.appointments
            if not (needs_confirming and (held.awaits_signature or self.person.awaits_signature))
            and (right is None or right in self.rulebook.posts[held.post].rights)
            and (over is None or covers(held, over))
        ]

    def may(self, right: Right, over: Asset | Unit | None = None) -> bool:
        return bool(self.posts(right, over))

    def sees(self, target: Asset | Unit) -> bool:
        return bool(self.posts(over=target)) or self.may(Right.AUDIT)

    def require(self, right: Right, over: Asset | Unit | None = None) -> Appointment:
        if posts := self.posts(right, over):
            return posts[0]
        raise Forbidden("forbidden", _("Your post does not allow this here."))


@prepared
def _posts_held(person: int, day: date) -> QuerySet[Appointment]:
    return Appointment.objects.held_on(day).filter(person=person).select_related("unit")


def access_of(person: Person, now: datetime, metro: Metro | None = None) -> Access:
    metro = metro or the_metro()
    assert metro is not None
    held = _posts_held(person=person.id, day=metro.calendar.date_of(now))
    return Access(person, [each for each in held if each.post in metro.rulebook.posts], metro, now)


def current_posts(metro: Metro, now: datetime) -> QuerySet[Appointment]:
    held = Appointment.objects.held_on(metro.calendar.date_of(now))
    return held.filter(post__in=list(metro.rulebook.posts)).select_related("unit")


def covers(held: Appointment, target: Asset | Unit) -> bool:
    if isinstance(target, Unit):
        return held.unit.contains(target)
    return held.unit.contains(target.unit) or (
        held.has_reach
        and held.line_id in (None, target.line_id)
        and held.station_id in (None, target.station_id)
        and held.kind in ("", target.kind, (target.head or target).kind)
    )


def in_scope(rows: Rows, access: Access, right: Right | None = None) -> Rows:
    """The rows that this person may see, or over which they hold `right`."""
    scope, posts = rows.model.SCOPE, access.posts(right)
    if right is None and access.may(Right.AUDIT):
        return rows.all()  # a copy, or a module's queryset would keep its first answer
    if scope.asset is None and scope.unit is None:
        return rows.all() if posts else rows.none()
    seen = NOTHING
    for held in posts:
        if scope.asset is not None:
            seen |= _assets_covered(held, scope.asset)
        if scope.unit is not None:
            # Where a row has an asset, it follows the asset to its new unit.
            no_asset = Q(**{scope.asset: None}) if scope.asset else Q()
            seen |= no_asset & where(scope.unit, path__startswith=held.unit.path)
    if scope.asset in (field.name for field in rows.model._meta.many_to_many):
        return rows.filter(pk__in=rows.model.objects.filter(seen).values("pk"))  # each row once
    return rows.filter(seen)


def _assets_covered(held: Appointment, path: str) -> Q:
    return where(path, unit__path__startswith=held.unit.path) | reached_by(held, path)


def reached_by(held: Appointment, path: str) -> Q:
    reach = Q() if held.has_reach else NOTHING
    if held.line_id:
        reach &= where(path, line=held.line_id)
    if held.station_id:
        reach &= where(path, station=held.station_id)
    if held.kind:
        reach &= where(path, kind=held.kind) | where(path, head__kind=held.kind)
    return reach


def where(path: str, **lookups: object) -> Q:
    return Q(**{f"{path}__{name}".lstrip("_"): value for name, value in lookups.items()})


def holders_of(right: Right, metro: Metro, now: datetime) -> list[Appointment]:
    posts = [key for key, post in metro.rulebook.posts.items() if right in post.rights]
    return list(current_posts(metro, now).filter(post__in=posts).select_related("person"))


def people_over(asset: Asset, holders: Iterable[Appointment]) -> set[Person]:
    return {held.person for held in holders if covers(held, asset)}
