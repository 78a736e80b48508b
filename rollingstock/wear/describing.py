"""A forecast in words."""

from django.utils.translation import gettext as _

from inspections.deadlines.describing import date_text
from inspections.rules.wording import number_text
from rollingstock.wear.forecast import FEWEST
from rollingstock.wear.history import Series, Wear


def mm_text(value: float) -> str:
    return _("%(n)s mm") % {"n": number_text(f"{value:g}")}


def _range(middle: str, low: str, high: str) -> str:
    if not high:
        open_ended = _("no sooner than %(low)s") % {"low": low}
        return f"{middle} ({open_ended})" if middle else open_ended
    return f"{middle} ({low} – {high})" if low != high else middle


def distance_text(wear: Wear, series: Series) -> str:
    """What is left, with its range."""
    left = (wear.km_left(km) for km in wear.ends(series))
    return _range(*("" if km is None else number_text(km) for km in left))


def dates_text(wear: Wear, series: Series) -> str:
    expected, earliest, latest = (wear.day(km) for km in wear.ends(series))
    texts = (date_text(day) if day else "" for day in (expected, earliest, latest))
    return _range(*texts) if earliest else ""


def forecast_text(wear: Wear, series: Series) -> str:
    if series.is_past_limit:
        return _("The last reading is past the limit.")
    if series.trend is None:
        message = _("Too few readings for a forecast: %(n)s of %(needed)s since the last turning.")
        return message % {"n": len(dict(series.since_turning)), "needed": FEWEST}
    if series.crossing is None or series.crossing.earliest is None:
        return _("No wear toward a limit shows in the readings.")
    words = {"limit": mm_text(series.crossing.limit), "km": distance_text(wear, series)}
    text = _("Distance left to %(limit)s, km: %(km)s.") % words
    when = _("No date, since it has not run lately.")
    if dates := dates_text(wear, series):
        when = _("Expected: %(dates)s.") % {"dates": dates}
    return f"{text} {when}"
