"""A forecast in words."""

from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from inspections.register.dates import date_text
from inspections.rules.wording import number_text
from inspections.trends import FEWEST
from rollingstock.wear.history import Series, Wear


def mm_text(value: float) -> str:
    return _("%(n)s mm") % {"n": number_text(f"{value:g}")}


class Estimate(NamedTuple):
    expected: str
    range: str

    def __str__(self) -> str:
        return f"{self.expected} ({self.range})" if all(self) else self.expected or self.range


def _estimate(texts: Iterable[str], open_ended: str) -> Estimate:
    expected, low, high = texts
    if low and not high:
        return Estimate(expected, open_ended % {"low": low})
    return Estimate(expected, f"{low} – {high}" if low != high else "")


def distance_left(wear: Wear, series: Series) -> Estimate:
    left = (wear.km_left(km) for km in wear.ends(series))
    return _estimate(
        ("" if km is None else number_text(km) for km in left), open_ended=_("at least %(low)s")
    )


def dates(wear: Wear, series: Series) -> Estimate:
    days = (wear.day(km) for km in wear.ends(series))
    return _estimate(
        (date_text(day) if day else "" for day in days), open_ended=_("no sooner than %(low)s")
    )


def forecast_text(wear: Wear, series: Series) -> str:
    if series.is_past_limit:
        return _("The last reading is past the limit.")
    if series.trend is None:
        message = _("Too few readings for a forecast: %(n)s of %(needed)s since the last turning.")
        return message % {"n": len(dict(series.since_turning)), "needed": FEWEST}
    if series.crossing is None or series.crossing.earliest is None:
        return _("No wear toward a limit shows in the readings.")
    words = {"limit": mm_text(series.crossing.limit), "km": distance_left(wear, series)}
    text = _("Distance left to %(limit)s, km: %(km)s.") % words
    when = _("No date, since it has not run lately.")
    if expected := str(dates(wear, series)):
        when = _("Expected: %(dates)s.") % {"dates": expected}
    return f"{text} {when}"
