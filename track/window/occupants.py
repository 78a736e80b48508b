"""Who and what is in the tunnel. That is asked of a whole line, whichever night they went in."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from track.models import Booking, Earth

Occupant = Booking | Earth
RELATED = ("window__line", "track__unit", "entry")
BOOKINGS = Booking.objects.select_related(*RELATED, "leader").order_by("id")
EARTHS = Earth.objects.select_related(*RELATED).order_by("id")


def occupants_of(tracks: Iterable[Asset]) -> list[Occupant]:
    tracks = list(tracks)
    earths = EARTHS.filter(track__in=tracks, is_standing=True)
    return [*BOOKINGS.filter(track__in=tracks, inside__gt=0), *earths]


def booking_name(booking: Booking) -> str:
    return " ".join(filter(None, (str(booking), booking.get_kind_display(), booking.name)))


def occupant_text(occupant: Occupant, rulebook: Rulebook) -> str:
    track = asset_label(rulebook, occupant.track)
    if isinstance(occupant, Earth):
        words = {"name": occupant.name, "where": f"{track}, {occupant.entry.place}"}
        message = _("Earth %(name)s (%(where)s), placed by %(person)s.")
        return message % (words | {"person": occupant.entry.author_name})
    words = {"name": booking_name(occupant), "where": f"{track}, {occupant.place}"}
    if occupant.is_train:
        return _("%(name)s (%(where)s) is not back.") % words
    message = _("%(name)s (%(where)s), led by %(person)s. People in: %(n)s.")
    return message % (words | {"person": occupant.leader.name, "n": occupant.inside})


def occupants_text(occupants: Iterable[Occupant], rulebook: Rulebook) -> str:
    return " ".join(occupant_text(each, rulebook) for each in occupants)
