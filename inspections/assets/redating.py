"""Date moves back. The runs since then go with the parts that really ran."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Q, Value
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
    for name, entry in (("fitted_at", "fitted_by"), ("removed_at", "removed_by")):
        others = Placement.objects.filter(concerned, **{f"{name}__gt": moment})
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
