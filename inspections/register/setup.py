"""Set up an empty metro."""

from dataclasses import asdict
from datetime import datetime, time, timedelta

from django.utils.translation import gettext as _

from inspections.database.sealing import sealed
from inspections.errors import Refused
from inspections.keys import make_keys
from inspections.register.changes import check, require_known, save_logged, set_password
from inspections.register.editions import Origin, store_edition
from inspections.register.models import Appointment, Metro, Person, Unit


@sealed()
def set_up_metro(
    *,
    name: str,
    time_zone: str,
    language: str,
    origin: Origin,
    administrator: Person,
    password: str,
    now: datetime,
    is_demo: bool = False,
    day_starts_at: time | None = None,
) -> Metro:
    if Metro.objects.exists():
        raise Refused("already_set_up", _("A metro is already set up here."))
    rulebook = origin.load()
    require_known("rulebook", "administrator", rulebook.posts)
    metro = Metro(id=1, name=name, time_zone=time_zone, language=language, is_demo=is_demo)
    metro.edition, metro.rulebook_origin = store_edition(rulebook), asdict(origin)
    metro.day_starts_at = day_starts_at or metro.day_starts_at
    check(metro)
    metro.save()
    head = Unit.objects.create(name=name)
    head.path = f"/{head.id}/"
    head.save()
    administrator.unit = head
    set_password(administrator, password)
    check(administrator)
    administrator.save()
    post = {
        "person": administrator,
        "post": "administrator",
        "unit": head,
        # From yesterday, so that correcting the time zone cannot put the start in the future.
        "starts_on": metro.calendar.date_of(now) - timedelta(days=1),
    }
    save_logged(Appointment(), post, unit=head, by=administrator, now=now)
    make_keys()
    return metro
