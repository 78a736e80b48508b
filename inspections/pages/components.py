"""A car's components, place by place."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.totals import lifetime_of
from inspections.journal.placements import vacated_positions
from inspections.readiness.blockers import Readiness
from inspections.register.access import Access
from inspections.register.labels import place_label
from inspections.rules.rulebook import TYPE
from inspections.rules.schema import Right
from inspections.rules.wording import number_text
from inspections.web.lists import Column, badge, link, table


def components_of(readiness: Readiness, access: Access) -> dict[str, Any]:
    whole, rulebook = readiness.asset, access.rulebook
    places = [p for each in rulebook.kinds[whole.kind].components.values() for p in each.positions]
    fitted = {part.position: part for part in whole.fitted if part.position in places}
    totals, vacated = lifetime_of(fitted.values()), vacated_positions(whole, rulebook)
    blocked = {blocker.asset.id for blocker in readiness.blockers}
    faulty = {defect.asset_id for defect in readiness.restrictions}

    def number(place: int) -> str:
        part = fitted.get(place)
        return link(part.get_absolute_url(), part.number) if part else ""

    def distance(place: int) -> str:
        return number_text(round(totals[fitted[place].id].km)) if place in fitted else ""

    def state(place: int) -> str:
        if place not in fitted:
            return badge("unfit", _("Taken off")) if place in vacated else _("Not registered")
        if fitted[place].id in blocked:
            return badge("unfit", _("Not ready"))
        return badge("defect", _("Defect")) if fitted[place].id in faulty else ""

    def change(place: int) -> str:
        url = reverse("asset-component", args=[whole.id], query={"position": place})
        return link(url, _("Replace") if place in fitted else _("Fit a component"))

    columns = [
        Column(_("Component"), lambda place: place_label(rulebook, whole.kind, place)),
        Column(_("Serial number"), number),
        Column(rulebook.facts[TYPE].label, lambda p: p in fitted and fitted[p].passport.get(TYPE)),
        Column(_("Lifetime distance, km"), distance),
        Column(_("State"), state),
        *[Column(_("Fit or replace"), change)] * access.may(Right.REGISTER, whole),
    ]
    return {"components": table(columns, places)}
