"""The book of defective rails: each flaw and each worn stretch, from its finding to its removal."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.errors import Forbidden
from inspections.journal.labels import title_of
from inspections.journal.models.entries import REPAIR, VOID
from inspections.printouts.models import Printout
from inspections.printouts.requesting import period_terms, request_printout
from inspections.register.access import Access, access_of, in_scope
from inspections.register.dates import date_text
from inspections.register.labels import asset_label
from inspections.register.models import Person
from inspections.rules.wording import number_text, verdict_label
from inspections.web.lists import Column, badge, link, table
from track.keys import TRACK
from track.rails.flaws import FlawEntry
from track.rails.labels import side_label
from track.rails.replacement import OF_RAILS
from track.warnings.labels import kmh_text

# A finding that was corrected or annulled was never a defective rail.
WAS_THERE = Q(closed_by=None) | Q(closed_by__kind__in=[REPAIR, VOID])
DEFECTIVE_RAILS: QuerySet[Defect] = Defect.objects.filter(
    OF_RAILS, WAS_THERE, asset__kind=TRACK
).select_related("entry", "asset", "closed_by__refers_to")


def _flaw(defect: Defect) -> FlawEntry | None:
    return FlawEntry(defect.entry) if defect.entry.kind == FlawEntry.key else None


def book_columns(access: Access) -> list[Column]:
    day = access.metro.calendar.date_of

    def place(defect: Defect) -> str:
        where = f"{defect} {asset_label(access.rulebook, defect.asset)}, {defect.place}"
        return link(defect.get_absolute_url(), where)

    def rail(defect: Defect) -> str:
        flaw = _flaw(defect)
        return ", ".join(filter(None, (side_label(defect.side), flaw.details.rail if flaw else "")))

    def what(defect: Defect) -> str:
        if (flaw := _flaw(defect)) is None:
            return explain_defect(defect)["text"].removeprefix(f"{defect.place}. ")
        details = flaw.details
        size = (
            details.size_mm and f"{number_text(details.size_mm)} {access.rulebook.unit_label('mm')}"
        )
        code = details.code and f"{flaw.code_text} [{details.catalogue}]"
        return "; ".join(map(str, filter(None, (code, size, flaw.rules.methods[details.method]))))

    def grade(defect: Defect) -> str:
        flaw = _flaw(defect)
        label = (
            flaw.rules.classes[flaw.details.flaw_class].label
            if flaw
            else verdict_label(defect.severity)
        )
        return badge(
            defect.severity, ", ".join(filter(None, (str(label), kmh_text(defect.speed_limit_kmh))))
        )

    def outcome(defect: Defect) -> str:
        if (closer := defect.closed_by) is None:
            text = f"{_('Repair by')} {date_text(defect.repair_by)}"
            return badge("overdue", text) if defect.repair_by < access.today else text
        work = (
            closer.refers_to
            if closer.refers_to and closer.refers_to.sheet == closer.sheet
            else closer
        )
        return f"{title_of(work)}, {date_text(day(closer.counts_at))}"

    return [
        Column(_("Place"), place, "start_mm"),
        Column(_("Rail"), rail),
        Column(_("Flaw"), what),
        Column(_("Class"), grade),
        Column(
            _("Last found"),
            lambda d: f"{date_text(day(d.found_at))}, {d.entry.author_name}",
            "found_at",
        ),
        Column(_("State"), outcome, "repair_by"),
    ]


def print_rail_book(
    *, id: UUID, since: date, until: date, author: Person, now: datetime
) -> Printout:
    access = access_of(author, now)
    if not access.appointments:
        raise Forbidden("forbidden", _("Your post does not allow this here."))
    terms = period_terms(since, until)
    return request_printout(id, access, "defective_rails", terms, _("Book of defective rails"))


def rail_book_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    """All that are still in the track, and those that were closed in the period."""
    since, until = (date.fromisoformat(terms[end]) for end in ("since", "until"))
    end_of = access.metro.calendar.end_of
    period = (end_of(date.fromordinal(since.toordinal() - 1)), end_of(until))
    rows = in_scope(DEFECTIVE_RAILS, access).order_by("asset__number", "start_mm", "id")
    columns = book_columns(access)
    return {
        "period": f"{date_text(since)} – {date_text(until)}",
        "in_track": table(columns, rows.filter(closed_by=None).iterator(200)),
        "closed": table(columns, rows.filter(closed_by__performed_at__range=period).iterator(200)),
    }
