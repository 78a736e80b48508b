"""The readiness book, and why each train in it was released."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.deadlines.labels import due_text, state_label
from inspections.defects.labels import explain_defect
from inspections.journal.columns import entry_columns
from inspections.journal.kinds import Link
from inspections.journal.labels import describe_entry, subject_of, title_of
from inspections.journal.models import Entry
from inspections.register.access import in_scope
from inspections.register.dates import date_text, time_text
from inspections.register.labels import kind_label
from inspections.register.models import Asset
from inspections.rules.periods import State
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import source_text
from inspections.web.lists import Column, badge, link, list_page, table
from inspections.web.requests import access_for, find
from rollingstock import filters
from rollingstock.formation import drawing
from rollingstock.models import TRAINS, Release
from rollingstock.pages.tabs import tabs
from rollingstock.release import ReleaseEntry
from rollingstock.release_basis import PeriodMet, periods_met, restrictions_then, work_before
from rollingstock.train_status import TrainState

RELEASES = (
    Release.objects.with_plan().select_related("entry", "acceptance", "lapsed_by").order_by("-id")
)
MOST_ENTRIES = 100


def releases(request: HttpRequest) -> HttpResponse:
    def signed(entry: Entry | None) -> str:
        return f"{entry.author_name}, {time_text(entry.recorded_at)}" if entry else ""

    def state(release: Release) -> str:
        was = TrainState.RESTRICTED if release.entry.typed_details.defects else TrainState.READY
        return badge(was, was.label)

    def ended(release: Release) -> object:
        has_run_out = release.valid_until <= access_for(request).now
        return release.get_lapse_display() or (_("Its turn ended.") if has_run_out else "")

    return list_page(
        request,
        RELEASES,
        title=_("Readiness book (ТУ-125)"),
        intro=_("Open a release to see why the train was released, from the records of that time."),
        columns=[
            Column(
                _("Train"),
                lambda r: link(r.get_absolute_url(), subject_of(r.entry)),
                "train__number",
            ),
            Column(_("Operating day"), lambda release: date_text(release.day), "day"),
            Column(_("State"), state),
            Column(_("Released by"), lambda release: signed(release.entry)),
            Column(_("Accepted by"), lambda release: signed(release.acceptance)),
            Column(_("Ended"), ended),
        ],
        filters=filters.Releases,
        empty=_("No train has been released yet."),
        add_url=reverse(
            "book-print",
            query={"book": access_for(request).rulebook.actions[ReleaseEntry.key].book},
        ),
        add_label=_("Print a book"),
        tabs=tabs(),
    )


def release(request: HttpRequest, id: int) -> HttpResponse:
    access, release = access_for(request), find(request, RELEASES, id=id)
    entry = Entry.objects.with_state().get(id=release.entry_id)
    details = ReleaseEntry(entry).details
    periods, restrictions = periods_met(release, access.metro), restrictions_then(details)
    formation, marked = details.formation, {d.asset_id: "restricted" for d in restrictions}
    before = in_scope(work_before(release), access).with_state().order_by("-id")
    after = Entry.objects.with_state().filter(refers_to=entry).order_by("id")
    context = {
        "title": _("Why this train was released"),
        "release": release,
        "signed": describe_entry(entry),
        "rulebook": f"{entry.rulebook.title} ({entry.edition_id[:12]})",
        "formation": formation,
        "drawing": drawing(formation, marked),
        "restrictions": [explain_defect(defect) | {"defect": defect} for defect in restrictions],
        "periods": table(_period_columns(entry.rulebook), periods),
        "is_questioned": any(work.is_corrected for met in periods for work in met.entries),
        "before": table(entry_columns(), before[:MOST_ENTRIES]),
        "after": table(entry_columns(), after),
        "act": Act.objects.filter(sheet=entry.sheet).order_by("id").last(),
    }
    return render(request, "rollingstock/release_basis.html", context)


def _period_columns(rulebook: Rulebook) -> list[Column]:
    def work(met: PeriodMet) -> str:
        source = source_text(rulebook, met.period.source)
        return format_html('{}<br><span class="cite">{}</span>', met.period.label, source)

    def assets(met: PeriodMet) -> str:
        return f"{kind_label(rulebook, met.period.kinds[0])} {', '.join(met.assets.values())}"

    def stood(met: PeriodMet) -> str:
        leave, state = met.leave, badge(met.state, state_label(met.state))
        notes: list[Any] = [due_text(met.due)]
        notes += [link(leave.get_absolute_url(), title_of(leave))] if leave else []
        notes += (
            []
            if met.period.blocks or met.state not in (State.OVERDUE, State.UNSET)
            else [_("This period does not block a release.")]
        )
        return state + format_html_join("", "<br>{}", ((note,) for note in notes))

    def evidence(met: PeriodMet) -> str:
        if not met.entries:
            return ""
        first = met.entries[0]
        signers = (s.signer_name for entry in met.entries for s in entry.signatures.all())
        is_corrected = any(entry.is_corrected for entry in met.entries)
        return format_html(
            "{}<br>{}. {} {}",
            link(first.get_absolute_url(), title_of(first)),
            time_text(first.performed_at),
            ", ".join(dict.fromkeys(signers)),
            badge("questioned", _("Corrected since")) if is_corrected else "",
        )

    return [
        Column(_("Work"), work),
        Column(_("Asset"), assets),
        Column(_("As it stood"), stood),
        Column(_("Last done, and signed by"), evidence),
    ]


def releases_action(asset: Asset) -> list[Link]:
    address = reverse("releases", query={"train": asset.id})
    return [(_("Readiness book"), address)] if asset.kind in TRAINS else []
