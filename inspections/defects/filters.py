import django_filters
from django.utils.translation import gettext_lazy as _

from inspections.journal.filters import AboutAssets, verdicts
from inspections.web.filters import ByRule


def open_or_closed(closer: str) -> django_filters.ChoiceFilter:
    return django_filters.ChoiceFilter(
        choices=[("open", _("Still open")), ("closed", _("Closed"))],
        method=lambda rows, _name, value: rows.filter(**{f"{closer}__isnull": value == "open"}),
        label=_("State"),
    )


class Defects(AboutAssets):
    ON_PAGE = ("q", "state", "severity", "unit")
    state = open_or_closed("closed_by")
    repeat = django_filters.BooleanFilter(
        "repeats", "isnull", exclude=True, help_text="Found again after a repair."
    )
    severity = ByRule(
        lambda r: [v for v in verdicts(r) if v[0] not in ("fit", "incomplete")], label=_("Severity")
    )


class Holds(AboutAssets):
    state = open_or_closed("lifted_by")
