"""Upload a recording, answer for its file, and look at what it showed."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.errors import Refused
from inspections.journal.columns import entry_badge
from inspections.journal.labels import state_text
from inspections.journal.models import Entry
from inspections.register.access import in_scope
from inspections.register.dates import time_text
from inspections.register.labels import asset_label
from inspections.register.models import Instrument
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import access_for, find
from track import filters
from track.inputs.recordings import ENCODINGS, ColumnsInput, FormatInput, UploadInput
from track.models import Profile, Recording
from track.pages.tabs import track_tabs
from track.pages.zooming import chosen_view, zoom_controls
from track.recordings.columns import ALL_RUNS, ASK, MEASURED, as_typed, guess_columns
from track.recordings.entries import RecordingEntry
from track.recordings.files import is_intact
from track.recordings.labels import Shown, comparison_of, describe_comparison
from track.recordings.uploading import RECORDER, valid_recordings
from track.situation import TRACKS

RECORDINGS = Recording.objects.defer("report").select_related(
    "track__unit", "instrument", "author", "entry__pending"
)
ENCODING_OPTIONS = [(name, name.upper()) for name in ENCODINGS]
PER_PAGE = 50


def recordings(request: HttpRequest) -> HttpResponse:
    access = access_for(request)

    def name(row: Recording) -> str:
        label = f"{asset_label(access.rulebook, row.track)}, {time_text(row.measured_at)}"
        return link(row.get_absolute_url(), label)

    def state(row: Recording) -> str:
        if row.entry is None:
            return badge("unfit" if row.state == "failed" else "awaiting", row.get_state_display())
        return state_text(row.entry)

    def with_entries(rows: list[Recording], _access: object) -> list[Recording]:
        entries = Entry.objects.with_state().in_bulk([row.entry_id for row in rows])
        for row in rows:
            row.entry = entries.get(row.entry_id)
        return rows

    return list_page(
        request,
        RECORDINGS.order_by("-measured_at", "-id"),
        title=_("Recordings"),
        columns=[
            Column(_("Recording"), name, "measured_at"),
            Column(_("Place"), lambda row: row.entry and row.entry.place),
            Column(_("Verdict"), lambda row: row.entry and entry_badge(row.entry)),
            Column(
                _("Findings"),
                lambda row: row.entry and str(RecordingEntry(row.entry).details.findings),
            ),
            Column(_("State"), state),
        ],
        shown=with_entries,
        filters=filters.Recordings,
        empty=_("No recordings yet. Upload a trolley’s or recording car’s file."),
        add_url=reverse("recordings-upload") if access.may(Right.RECORD) else "",
        add_label=_("Upload a recording"),
        tabs=track_tabs(),
    )


def upload(request: HttpRequest, id: int | None = None) -> HttpResponse:
    access = access_for(request)
    track = find(request, TRACKS, id=id) if id else None
    offered = in_scope(TRACKS, access, Right.RECORD)
    options: dict[str, Any] = {"encoding": ENCODING_OPTIONS}
    options["track"] = [(each.id, asset_label(access.rulebook, each)) for each in offered]
    note = ""
    if not in_scope(Instrument.objects.filter(kind=RECORDER), access).exists():
        note = _("First add the trolley or recording car under Register, Instruments.")
    initial: dict[str, Any] = {"track": id, "run": ASK}
    with suppress(ValueError):
        refused = find(request, RECORDINGS, uuid=UUID(request.GET.get("in_place_of", "")))
        initial |= {"in_place_of": refused.uuid, "instrument": refused.instrument_id}
        initial |= {"sheet": refused.sheet, "remark": refused.remark}
        if not refused.is_undated:
            initial["measured_at"] = f"{timezone.localtime(refused.measured_at):%Y-%m-%dT%H:%M}"
    form = Form(request, UploadInput, initial=initial, options=options, required=["measured_at"])
    back = track.get_absolute_url() if track else reverse("recordings")
    return form_page(form, back=back, note=note, template="track/upload.html")


def _load(request: HttpRequest, recording: UUID) -> tuple[Recording, dict[str, Any]]:
    found = find(request, RECORDINGS, uuid=recording)
    label = asset_label(access_for(request).rulebook, found.track)
    return found, {"recording": found, "label": label, "title": _("Recording")}


def shown_of(recording: Recording) -> Shown:
    if recording.entry_id is None:
        raise Refused("not_processed", _("This recording is not in the journal."))
    return Shown(recording, Entry.objects.with_state().get(id=recording.entry_id))


def recording(request: HttpRequest, recording: UUID) -> HttpResponse:
    found, context = _load(request, recording)
    context["may_answer"] = found.may_be_answered and found.author_id == request.user.pk
    if context["may_answer"] and (found.state == Recording.State.ASKING or request.GET):
        return _ask(request, found, context)
    if found.state != Recording.State.DONE:
        # A progress bar that has nothing more to wait for loads the whole page again.
        is_over = found.state != Recording.State.WAITING
        return _reloading(request, render(request, "track/progress.html", context), is_over)
    shown = shown_of(found)
    view, problem = chosen_view(request, shown.locator, shown.report.span)
    in_view = [finding for finding in shown.report.findings if finding.span.meets(view)]
    page = Paginator(in_view, PER_PAGE).get_page(request.GET.get("page"))
    context |= zoom_controls(request, shown.locator, view, shown.report.span, problem) | {
        "entry": shown.entry,
        "verdict": entry_badge(shown.entry),
        "state": badge(shown.entry.state, state_text(shown.entry)),
        "act": Act.objects.filter(sheet=shown.entry.sheet, superseded_by=None).first(),
        "again": Entry.objects.filter(kind="rejudgement", refers_to=shown.entry),
        "flags": [Entry.Flag(flag).label for flag in shown.entry.flags],
        "missing": shown.missing(),
        "chart": shown.chart(view),
        "coverage": shown.coverage(),
        "findings": shown.findings(list(page)),
        "page": page,
        "spreads": shown.spreads(),
        "can_compare": _others(found).exists(),
    }
    return _reloading(request, render(request, "track/recording.html", context), True)


def _reloading(request: HttpRequest, response: HttpResponse, is_over: bool) -> HttpResponse:
    if is_over and "HX-Request" in request.headers:
        response["HX-Refresh"] = "true"
    return response


def _ask(request: HttpRequest, found: Recording, context: dict[str, Any]) -> HttpResponse:
    if found.preview is None or "format" in request.GET:
        initial = {"encoding": found.encoding, "sheet": found.sheet}
        form = Form(
            request, FormatInput, found, initial=initial, options={"encoding": ENCODING_OPTIONS}
        )
    else:
        headings, profile = (
            found.preview["headings"],
            Profile.objects.filter(instrument=found.instrument),
        )
        known = found.columns or profile.values_list("columns", flat=True).first()
        typed = as_typed(known) if known else {}
        keys = ("kilometres", "pickets", "metres", *MEASURED)
        if not any(typed.get(key) in headings for key in MEASURED):
            typed = guess_columns(headings)
        options: dict[str, Any] = dict.fromkeys(keys, tuple(zip(headings, headings, strict=True)))
        numbers = [(number, number) for number in range(1, found.preview.get("runs", 0) + 1)]
        options["run"] = [(ALL_RUNS, _("All are of this track")), *numbers] if numbers else None
        typed["run"] = found.run if numbers else ""
        form = Form(request, ColumnsInput, found, initial=typed, options=options)
    page = form_page(
        form,
        back=reverse("recordings"),
        subject=f"{context['label']}: {found.file_name}",
        template="track/asking.html",
        recording=found,
        is_wide=True,
    )
    return _reloading(request, page, True)


def _others(recording: Recording) -> Any:
    same_track = valid_recordings(RECORDINGS.filter(track=recording.track_id))
    return same_track.exclude(id=recording.id).order_by("-measured_at", "-id")


def counterpart(recording: Recording, named: str) -> Recording:
    """The one named, or else the last before it, or else the first after."""
    others = _others(recording)
    found = others.filter(measured_at__lte=recording.measured_at).first() or others.last()
    if named:
        found = None
        with suppress(ValueError):
            found = others.filter(uuid=UUID(named)).first()
    if found is None:
        raise Http404
    return found


def in_order(*pair: Recording) -> list[Shown]:
    return [shown_of(each) for each in sorted(pair, key=lambda row: (row.measured_at, row.id))]


def compare(request: HttpRequest, recording: UUID) -> HttpResponse:
    found, context = _load(request, recording)
    other = counterpart(found, request.GET.get("with", ""))
    earlier, later = in_order(found, other)
    whole = later.report.span
    view, problem = chosen_view(request, later.locator, whole)
    comparison = comparison_of(earlier, later)
    context |= zoom_controls(request, later.locator, view, whole, problem) | {
        "title": _("Two runs compared"),
        "other": other,
        "others": _others(found),
        "earlier": earlier.recording,
        "later": later.recording,
        "comparison": comparison and describe_comparison(comparison, earlier, later),
        "chart": comparison and later.chart(view, comparison.earlier),
    }
    return render(request, "track/compare.html", context)


def file_response(recording: Recording) -> FileResponse:
    if recording.entry is None:
        raise Http404
    if not is_intact(recording, RecordingEntry(recording.entry).details.file.sha256):
        raise Refused("altered", _("The stored file has been altered. Tell your administrator."))
    return FileResponse(
        recording.original.open("rb"),
        as_attachment=True,
        filename=recording.file_name,
        content_type="application/octet-stream",
    )


def original(request: HttpRequest, recording: UUID) -> FileResponse:
    return file_response(find(request, RECORDINGS, uuid=recording))
