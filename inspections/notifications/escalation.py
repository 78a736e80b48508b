"""Who answers for an asset or a unit, and who stands above them."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q

from inspections.register.access import access_of, covers, holders_of, reached_by, where
from inspections.register.models import Appointment, Asset, Metro, Person, Unit
from inspections.rules.schema import Right

Level = set[Person]


class EscalationChain:
    def __init__(self, metro: Metro, now: datetime) -> None:
        self.metro, self.now = metro, now
        self.supervisors = holders_of(Right.SUPERVISE, metro, now)
        self._known: dict[object, list[Level]] = {}

    def over(self, target: Asset | Unit) -> list[Level]:
        """The responsible people first, then each level of supervisors up to the metro's head."""
        key: object = target.id
        if isinstance(target, Asset):
            kinds = (target.kind, (target.head or target).kind)
            key = (target.unit_id, target.line_id, target.station_id, target.responsible_id, kinds)
        if key not in self._known:
            seen: Level = set()
            self._known[key] = []
            for level in self._levels(target):
                if new := level - seen:
                    self._known[key].append(new)
                seen |= level
        return self._known[key]

    def mailed(self, target: Asset | Unit) -> list[Level]:
        """The levels of `over`, without people who have no address. An empty level is skipped."""
        levels = ({person for person in level if person.email} for level in self.over(target))
        return list(filter(None, levels))

    def _levels(self, target: Asset | Unit) -> Iterator[Level]:
        named = target.responsible if isinstance(target, Asset) else None
        if named and access_of(named, self.now, self.metro).posts(over=target):
            yield {named}
        unit = target.unit if isinstance(target, Asset) else target
        over = [held for held in self.supervisors if covers(held, target)]
        depth = {held: held.unit.path.count("/") for held in over if held.unit.contains(unit)}
        lowest = max(depth.values(), default=0)
        for level in sorted({lowest, *depth.values()}, reverse=True):
            yield from self._by_rank([held for held in over if depth.get(held, lowest) == level])

    def _by_rank(self, posts: list[Appointment]) -> Iterator[Level]:
        """Within one unit, a foreman comes before the head to whom they report."""
        while posts:
            bosses = {boss for held in posts for boss in self._above(held.post)}
            juniors = [held for held in posts if held.post not in bosses] or posts
            yield {held.person for held in juniors}
            posts = [held for held in posts if held not in juniors]

    def _above(self, post: str) -> set[str]:
        posts, found = self.metro.rulebook.posts, set[str]()
        while more := {boss for key in {post, *found} for boss in posts[key].reports_to} - found:
            found |= more
        return found

    def units_of(self, person: int) -> list[Unit]:
        firsts = ((unit, self.over(unit)[:1]) for unit in Unit.objects.all())
        return [
            unit for unit, first in firsts if any(p.id == person for level in first for p in level)
        ]

    def assets_of(self, person: int, path: str) -> Q:
        """The rows whose asset, at `path`, has this person on its first level."""
        theirs = where(path, unit__in=self.units_of(person))
        for held in self.supervisors:
            if held.person_id == person:
                theirs |= reached_by(held, path)
        unnamed = where(path, responsible=None) | where(path, responsible__is_active=False)
        return where(path, responsible=person) | (unnamed & theirs)
