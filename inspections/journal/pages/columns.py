"""Tables of entries and defects, for lists and for the pages that embed them."""

from datetime import date

from django.utils.translation import gettext as _

from inspections.deadlines.describing import date_text
from inspections.journal.describing import book_of, role_label, subject_of, time_text, title_of
from inspections.journal.explaining import explain_defect
from inspections.journal.models import Defect, Entry
from inspections.register.labels import located_label
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import verdict_label
from inspections.web.lists import Column, badge, link


def verdict_badge(verdict: str) -> str:
    return badge(verdict, verdict_label(verdict)) if verdict else ""


def state_text(entry: Entry) -> str:
    if entry.next_role:
        return _("Awaits: %(role)s") % {"role": role_label(entry, entry.next_role)}
    return str(entry.state.label)


def entry_columns() -> list[Column]:
    def subject(entry: Entry) -> str:
        return ", ".join(filter(None, (subject_of(entry), entry.place)))

    return [
        Column(_("Entry"), lambda entry: link(entry.get_absolute_url(), title_of(entry))),
        Column(_("Asset"), subject, "asset__number"),
        Column(_("Verdict"), lambda entry: verdict_badge(entry.verdict), "verdict"),
        Column(_("State"), state_text),
        Column(_("Done at"), lambda entry: time_text(entry.performed_at), "performed_at"),
        Column(_("Book"), lambda entry: f"{book_of(entry)} №\N{NO-BREAK SPACE}{entry.number}"),
    ]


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
