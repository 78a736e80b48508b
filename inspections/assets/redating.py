"""Date moves back. The runs since then go with the parts that really ran."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Exists, F, OuterRef, Q, Value
from django.db.models.functions import Least
from django.utils.translation import gettext as _

from inspections.journal.models import Entry, Placement
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.counting import recount_since
from inspections.register.dates import time_text
from inspections.rules.errors import InputError


def require_unmoved_since(
    moment: datetime,
    parts: Iterable[int],
    places: Iterable[tuple[int, int]],
    steps: Iterable[Entry] = (),
) -> None:
    """Nothing else may have been fitted or removed there between that moment and these steps."""
    concerned, steps = Q(part__in=list(parts)), list(steps)
    for parent, position in places:
        concerned |= Q(parent=parent, position=position)
    # An annulled move leaves stays of no length, and one stay cut in two. Neither is a move.
    stays = Placement.objects.exclude(removed_at=F("fitted_at"))
    same = stays.filter(**{name: OuterRef(name) for name in ("part", "parent", "position")})
    for name, entry, other_end in (
        ("fitted_at", "fitted_by", "removed_at"),
        ("removed_at", "removed_by", "fitted_at"),
    ):
        others = stays.filter(concerned, **{f"{name}__gt": moment})
        others = others.exclude(Exists(same.filter(**{other_end: OuterRef(name)})))
        if steps:
            others = others.filter(**{f"{entry}__lt": min(step.id for step in steps)})
        if other := others.order_by(name).last():
            message = _("%(asset)s was moved at %(time)s. Give a later time, or annul that move.")
            words = {"asset": other.part, "time": time_text(getattr(other, name))}
            raise InputError.at("moved_at", message % words)


def date_back(tx: JournalTransaction, steps: list[Entry], moment: datetime) -> None:
    """`steps` are removals and fittings that have taken effect."""
    closed = Placement.objects.filter(removed_by__in=steps)
    opened = Placement.objects.filter(fitted_by__in=steps)
    wholes = {*closed.values_list("parent", flat=True), *opened.values_list("parent", flat=True)}
    # An annulled move may have cut the stay that is closed here into several.
    for stay in closed:
        same = {"part": stay.part_id, "parent": stay.parent_id, "id__lte": stay.id}
        Placement.objects.filter(**same, removed_at__gt=moment).update(
            fitted_at=Least("fitted_at", Value(moment)), removed_at=moment
        )
    opened.update(fitted_at=moment)
    recount_since(tx, wholes, moment)
