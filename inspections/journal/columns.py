"""The table of entries, for lists and for the pages that embed one."""

from django.utils.translation import gettext as _

from inspections.journal.cautions import verdict_shown
from inspections.journal.labels import book_of, state_text, subject_of, title_of
from inspections.journal.models import Entry
from inspections.register.dates import time_text
from inspections.rules.wording import verdict_label
from inspections.web.lists import Column, badge, link


def verdict_badge(verdict: str) -> str:
    return badge(verdict, verdict_label(verdict)) if verdict else ""


def entry_badge(entry: Entry) -> str:
    return badge(*verdict_shown(entry)) if entry.verdict else ""


def entry_columns() -> list[Column]:
    def subject(entry: Entry) -> str:
        return ", ".join(filter(None, (subject_of(entry), entry.place)))

    return [
        Column(_("Entry"), lambda entry: link(entry.get_absolute_url(), title_of(entry))),
        Column(_("Asset"), subject, "asset__number"),
        Column(_("Verdict"), entry_badge, "verdict"),
        Column(_("State"), state_text),
        Column(_("Done at"), lambda entry: time_text(entry.performed_at), "performed_at"),
        Column(_("Book"), lambda entry: f"{book_of(entry)} №\N{NO-BREAK SPACE}{entry.number}"),
    ]
