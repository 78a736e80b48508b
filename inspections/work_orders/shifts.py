"""Work is handed out by shifts. A night belongs to the day on whose morning it ends."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from inspections.register.dates import date_text
from inspections.register.models import Metro

DAY = timedelta(days=1)


class Part(models.TextChoices):
    NIGHT = "night", pgettext_lazy("shift", "Night")
    DAY = "day", pgettext_lazy("shift", "Day")


class Shift(NamedTuple):
    day: date
    part: str

    @property
    def is_night(self) -> bool:
        return self.part == Part.NIGHT

    @property
    def rank(self) -> tuple[date, bool]:
        """Sorts by time."""
        return self.day, not self.is_night

    @property
    def next(self) -> "Shift":
        return Shift(self.day, Part.DAY) if self.is_night else Shift(self.day + DAY, Part.NIGHT)

    @property
    def previous(self) -> "Shift":
        return Shift(self.day - DAY, Part.DAY) if self.is_night else Shift(self.day, Part.NIGHT)

    def start(self, metro: Metro) -> datetime:
        return self.previous.end(metro)

    def end(self, metro: Metro) -> datetime:
        settings = metro.rulebook.settings
        hour = settings.day_shift_from if self.is_night else settings.night_shift_from
        return metro.calendar.at(self.day, time.fromisoformat(hour))

    def __str__(self) -> str:
        if self.is_night:
            days = {"eve": f"{self.day - DAY:%d.%m}", "date": date_text(self.day)}
            return _("Night of %(eve)s to %(date)s") % days
        return _("Day of %(date)s") % {"date": date_text(self.day)}


def shift_at(moment: datetime, metro: Metro) -> Shift:
    shift = Shift(metro.calendar.date_of(moment), Part.NIGHT)
    while shift.end(metro) <= moment:
        shift = shift.next
    return shift


def coming_night(now: datetime, metro: Metro) -> Shift:
    """The one that has begun, until midnight. After that too little of it is left to plan."""
    return Shift(metro.calendar.date_of(now) + DAY, Part.NIGHT)
