from datetime import date, datetime
from typing import Any
from uuid import UUID

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.printouts.inputs import PrintInput
from inspections.printouts.models import Printout
from inspections.printouts.requesting import request_printout
from inspections.register.access import access_of
from inspections.register.models import Asset, Person, Unit
from inspections.rules.errors import InputError
from inspections.web.inputs import Input, ScopedKey
from inspections.web.months import Month, month_text
from metro.reliability.figures import Terms

USUAL_MONTHS, MOST_MONTHS = 6, 24
UNKNOWN = "-"  # in a query, where an empty value means any
LISTS = ("failures", "distance", "mornings", "repairs", "faults", "repeats", "plan", "escalators")


def _side(help_text: str) -> serializers.CharField:
    text = f"{help_text} `{UNKNOWN}` for those that are not known."
    return serializers.CharField(max_length=200, required=False, allow_blank=True, help_text=text)


def terms_of(
    today: date,
    since: date | None = None,
    until: date | None = None,
    unit: Unit | None = None,
    type: str = "",
    system: str = "",
) -> Terms:
    until = until or today.replace(day=1)
    since = since or until - relativedelta(months=USUAL_MONTHS - 1)
    if until < since:
        raise InputError.at("until", gettext("The end is before the start."))
    if since + relativedelta(months=MOST_MONTHS) <= until:
        message = gettext("Take a period of up to %(n)s months.") % {"n": MOST_MONTHS}
        raise InputError.at("until", message)
    return Terms(since, until, unit, side_of(type), side_of(system))


def side_of(asked: str) -> str | None:
    return "" if asked == UNKNOWN else asked or None


def query_of(terms: Terms) -> dict[str, Any]:
    """As `TermsInput` reads it."""
    sides = {"type": terms.type, "system": terms.system}
    return {
        "since": f"{terms.since:%Y-%m}",
        "until": f"{terms.until:%Y-%m}",
        **({"unit": terms.unit.id} if terms.unit else {}),
        **{name: value or UNKNOWN for name, value in sides.items() if value is not None},
    }


class TermsInput(Input):
    since = Month(
        required=False, allow_null=True, help_text="As YYYY-MM. Five before `until`, if absent."
    )
    until = Month(required=False, allow_null=True, help_text="As YYYY-MM. This month, if absent.")
    unit = ScopedKey(queryset=Unit.objects.all(), required=False, allow_null=True)
    type = _side("Of car, as in its passport.")
    system = _side("A key of the rulebook's `systems`.")

    def create(self, validated_data: dict[str, Any]) -> Any:
        return terms_of(self.access.today, **validated_data)


class RecordsInput(TermsInput):
    figure = serializers.ChoiceField(LISTS, default="failures")
    car = ScopedKey(queryset=Asset.objects.all(), required=False, allow_null=True)
    cause = _side("A key of the rulebook's `repair_causes`.")

    def create(self, validated_data: dict[str, Any]) -> Any:
        figure = validated_data.pop("figure")
        sides = {
            "car": validated_data.pop("car", None),
            "cause": side_of(validated_data.pop("cause", "")),
        }
        return super().create(validated_data), figure, sides


def print_reliability(*, id: UUID, author: Person, now: datetime, **asked: Any) -> Printout:
    access = access_of(author, now)
    terms = terms_of(access.today, **asked)
    title = f"{gettext('Reliability')}: {period_text(terms)}"
    return request_printout(id, access, "reliability", query_of(terms), title)


def period_text(terms: Terms) -> str:
    return " – ".join(dict.fromkeys(map(month_text, (terms.since, terms.until))))


class ReliabilityPrintInput(PrintInput, TermsInput):
    title, write = _("Print the figures of reliability"), print_reliability
