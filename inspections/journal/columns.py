"""The table of entries, for lists and for the pages that embed one."""

from collections.abc import Mapping
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.journal.cautions import verdict_shown
from inspections.journal.labels import book_of, state_text, subject_of, title_of
from inspections.journal.models import Entry
from inspections.journal.points import SheetOfPoints, is_point
from inspections.register.dates import time_text
from inspections.rules.wording import verdict_label
from inspections.web.lists import Column, badge, link


def verdict_badge(verdict: str) -> str:
    return badge(verdict, verdict_label(verdict)) if verdict else ""


def entry_badge(entry: Entry) -> str:
    return badge(*verdict_shown(entry)) if entry.verdict else ""


def entry_columns(sheets: Mapping[UUID, SheetOfPoints] | None = None) -> list[Column]:
    """An entry that opens one of `sheets` is shown as that whole sheet."""
    whole = {} if sheets is None else sheets

    def subject(entry: Entry) -> str:
        place = entry.place
        if sheet := whole.get(entry.uuid):
            place = f"{sheet.place} ({_('points: %(n)s') % {'n': sheet.count}})"
        return ", ".join(filter(None, (subject_of(entry), place)))

    def verdict(entry: Entry) -> str:
        return entry_badge(sheet.gravest if (sheet := whole.get(entry.uuid)) else entry)

    def state(entry: Entry) -> str:
        sheet = whole.get(entry.uuid)
        return state_text(sheet.awaiting or sheet.gravest if sheet else entry)

    def name(entry: Entry) -> str:
        is_one_point = entry.uuid not in whole and is_point(entry)
        query = f"?point={entry.uuid}" if is_one_point else ""
        return link(entry.get_absolute_url() + query, title_of(entry))

    return [
        Column(_("Entry"), name),
        Column(_("Asset"), subject, "asset__number"),
        Column(_("Verdict"), verdict, "verdict"),
        Column(_("State"), state),
        Column(_("Done at"), lambda entry: time_text(entry.performed_at), "performed_at"),
        Column(_("Book"), lambda entry: f"{book_of(entry)} №\N{NO-BREAK SPACE}{entry.number}"),
    ]
