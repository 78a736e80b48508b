"""Which night it is, its hours, and what all the entries of a night share."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any, ClassVar

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.errors import Refused
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Fact, Link
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset, Line, Metro
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.work_orders.shifts import DAY, Part, Shift, shift_at
from track.models import Booking, Window, WindowStep
from track.situation import TRACKS

NOON = time(12)


def tonight(now: datetime, metro: Metro) -> date:
    """The night that is going on; or, during the day shift, the next."""
    shift = shift_at(now, metro)
    return shift.day if shift.is_night else shift.day + DAY


def moment_in(day: date, hour: time, metro: Metro) -> datetime:
    """That hour of the night that ends on `day`."""
    return metro.calendar.at(day - DAY if hour >= NOON else day, hour)


def usual_break(day: date, metro: Metro) -> tuple[datetime, datetime]:
    """From the end of service to its start."""
    settings = metro.rulebook.settings
    until, since = map(time.fromisoformat, (settings.service_until, settings.service_from))
    return moment_in(day, until, metro), metro.calendar.at(day, since)


def window_of(line: Line, day: date) -> Window:
    """Unsaved, if nothing is recorded for that night."""
    found = Window.objects.select_related("line").filter(line=line, day=day).first()
    return found or Window(line=line, day=day)


def tracks_of(line: Line | int) -> list[Asset]:
    """With any that has left the line, or was scrapped, while a gang or an earth was on it."""
    held = Booking.objects.filter(window__line=line, inside__gt=0).values("track")
    earthed = Window.objects.filter(line=line, earths__is_standing=True).values("earths__track")
    own = Q(id__in=TRACKS.filter(line=line).values("id")) | Q(id__in=held) | Q(id__in=earthed)
    return list(Asset.objects.filter(own).select_related("unit", "line").order_by("id"))


def line_of(track: Asset) -> Line:
    if track.line is None:
        message = _("This track belongs to no line. Give it one on its page first.")
        raise InputError.at("track", message)
    return track.line


def hours_of(length: timedelta) -> str:
    minutes = round(length.total_seconds() / 60)
    return _("%(hours)s h %(minutes)s min") % {
        "hours": minutes // 60,
        "minutes": f"{minutes % 60:02}",
    }


class NightDetails(EntryDetails):
    line: int = later()
    line_name: str = later()
    day: date = later()


class NightEntry(EntryKind):
    """An entry of a line's night. All the line's tracks are locked while it is written."""

    right = Right.REPORT
    may_close_orders = False
    instead: ClassVar[Any] = gettext_lazy(
        "People rely on it. Record the opposite step, and say why in its note."
    )

    Details = NightDetails
    details: NightDetails

    def join(self, tx: JournalTransaction, line: Line, day: date) -> Window:
        self.details.line, self.details.line_name, self.details.day = line.id, line.name, day
        self.details.locks = [track.id for track in tracks_of(line)]
        return Window.objects.get_or_create(line=line, day=day)[0]

    @property
    def window(self) -> Window:
        return Window.objects.get(line=self.details.line, day=self.details.day)

    def log(self, booking: Booking | None = None) -> None:
        inside = booking.inside if booking else 0
        WindowStep.objects.create(
            window=self.window, entry=self.entry, booking=booking, inside=inside
        )

    def strike(self, tx: JournalTransaction) -> bool:
        """False if it had not taken effect."""
        tx.include(tracks_of(self.details.line))
        return bool(WindowStep.objects.filter(entry=self.entry).delete()[0])

    def withdraw_clearance(self, track: Asset) -> None:
        """Someone or something is in after all."""
        lines = (self.details.line, track.line_id)
        cleared = Window.objects.filter(line__in=lines, power=Window.Power.CLEAR)
        cleared.update(power=Window.Power.OFF)

    def describe(self) -> Iterator[Fact]:
        yield _("Night window"), f"{self.details.line_name}. {Shift(self.details.day, Part.NIGHT)}"
        yield from self.own_facts()

    def own_facts(self) -> Iterator[Fact]:
        yield from ()

    def links(self) -> list[Link]:
        night = Window(line_id=self.details.line, day=self.details.day)
        return [(_("Open the night"), night.get_absolute_url())]


def why_power_is_not_off(window: Window, tx: JournalTransaction) -> str:
    """Empty while the record says that the contact rail is dead, and stays so."""
    if window.power == Window.Power.CLEAR:
        return _("The line is already clear for power, which may come on at any moment.")
    if window.day != tonight(tx.now, tx.metro):
        return _("This is not tonight’s window.")
    return "" if window.power == Window.Power.OFF else _("Power is not recorded as off.")


def require_power_off(window: Window, tx: JournalTransaction) -> None:
    if problem := why_power_is_not_off(window, tx):
        raise Refused("power_not_off", problem)
