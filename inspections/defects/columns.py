from datetime import date

from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.journal.columns import verdict_badge
from inspections.register.dates import date_text
from inspections.register.labels import located_label
from inspections.rules.rulebook import Rulebook
from inspections.web.lists import Column, badge, link


def defect_columns(rulebook: Rulebook, today: date) -> list[Column]:
    def found(defect: Defect) -> str:
        return link(defect.get_absolute_url(), f"{defect} {explain_defect(defect)['text']}")

    def asset(defect: Defect) -> str:
        return located_label(rulebook, defect.asset)

    def repair_by(defect: Defect) -> str:
        if defect.closed_by_id:
            return _("Closed")
        text = date_text(defect.repair_by)
        return badge("overdue", text) if defect.repair_by < today else text

    return [
        Column(_("Defect"), found, "id"),
        Column(_("Asset"), asset, "asset__number"),
        Column(_("Severity"), lambda defect: verdict_badge(defect.severity), "severity"),
        Column(_("Repair by"), repair_by, "repair_by"),
        Column(_("Last found"), lambda defect: defect.found_at, on_page=False),
        Column(_("Unit"), lambda defect: defect.asset.unit, on_page=False),
    ]


DEFECTS = Defect.objects.select_related("entry", "asset__parent", "asset__unit")
