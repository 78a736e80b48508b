"""Work that was done before its asset moved to another unit, or before its author left a post."""

from copy import copy
from datetime import datetime
from typing import TypeVar

from django.db.models import Q, QuerySet

from inspections.journal.models import Entry
from inspections.journal.models.entries import TRANSFER, EntryQuerySet
from inspections.register.access import Access, access_of, covers, in_scope, where
from inspections.register.models import Appointment, Asset, Unit
from inspections.rules.schema import Right
from inspections.rules.values import YEARS

Entries = TypeVar("Entries", bound=QuerySet[Entry])


def _transfers(asset: Asset) -> QuerySet[Entry]:
    """Each is in the journal of the unit that the asset left."""
    return Entry.objects.filter(asset=asset, kind=TRANSFER).select_related("journal__unit")


def post_at(
    access: Access, right: Right, asset: Asset, moment: datetime | None
) -> tuple[Appointment, Unit]:
    """The post that allows this work now, or did when it was done; and whose book it goes in."""
    if moment and moment.year in YEARS and moment < access.now and not access.may(right, asset):
        left = _transfers(asset).filter(recorded_at__gt=moment).order_by("id").first()
        then = copy(asset)
        then.unit = left.journal.unit if left else asset.unit
        if posts := access_of(access.person, moment, access.metro).posts(right, then):
            return posts[0], then.unit
    return access.require(right, asset), asset.unit


def once_covered(access: Access, asset: Asset) -> bool:
    """True if one of this person's posts, present or past, has had the asset in its care."""
    places: list[Asset | Unit] = [asset, *(transfer.journal.unit for transfer in _transfers(asset))]
    held = access.person.appointments.filter(starts_on__lte=access.today).select_related("unit")
    return any(covers(post, place) for post in held for place in places)


def in_signing_scope(rows: Entries, access: Access) -> Entries:
    """What this person may see, and what awaits a signature in their own units' books."""
    own = Q(pk__in=[])
    for held in access.appointments:
        own |= where("journal__unit", path__startswith=held.unit.path)
    return in_scope(rows, access) | rows.filter(own, pending__isnull=False)


def awaiting_their_post(access: Access) -> EntryQuerySet:
    """Entries whose next role suits a post of theirs. `SigningRights` says if they may sign."""
    posts = {held.post: access.rulebook.posts[held.post] for held in access.appointments}
    rights = {right for post in posts.values() for right in post.rights}
    roles = [
        key
        for key, role in access.rulebook.roles.items()
        if role.right in rights or posts.keys() & set(role.posts)
    ]
    return in_signing_scope(Entry.objects.all(), access).filter(pending__role__in=roles)
