"""Rails in words."""

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.kinds import Link
from inspections.register.dates import date_text
from inspections.register.models import Metro
from inspections.rules.rulebook import Rulebook
from inspections.web.inputs import Options
from track.locator import RAIL_TYPE
from track.models import LaidRail


def side_label(side: str) -> str:
    return {"left": _("Left rail"), "right": _("Right rail")}.get(side, "")


def rail_types(rulebook: Rulebook) -> Options:
    return list(rulebook.facts[RAIL_TYPE].choices.items())


def type_label(kind: str, rulebook: Rulebook) -> str:
    return str(rulebook.facts[RAIL_TYPE].choices.get(kind, kind))


def laid_text(laid: LaidRail, metro: Metro) -> str:
    return date_text(metro.calendar.date_of(laid.laid_at)) if laid.laid_at else ""


def rail_text(laid: LaidRail, metro: Metro) -> str:
    since = _("laid on %(date)s") % {"date": laid_text(laid, metro)} if laid.laid_at else ""
    return ", ".join(
        filter(None, (type_label(laid.rail_type, metro.rulebook), since, laid.marking))
    )


def rails_link(track: int | None) -> Link:
    return _("Rails"), reverse("track-rails", args=[track])
