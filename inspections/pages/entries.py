"""The journal, and the sheet on which entries are read and signed."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.defects.protocols import covers_all, is_test_attempt
from inspections.imports.exporting import entries_sheet
from inspections.journal import filters
from inspections.journal.columns import entry_columns
from inspections.journal.corrections import later_versions
from inspections.journal.former_units import awaiting_their_post, in_signing_scope
from inspections.journal.forms import entries_to_sign, load_asset, seen_in
from inspections.journal.inputs import MOST_SIGNED, SignInput
from inspections.journal.labels import state_text, subject_of, title_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import REPAIR, EntryQuerySet
from inspections.journal.points import SheetOfPoints, is_point, one_to_a_sheet, sheets_of
from inspections.journal.signing_rights import WORK, SigningRights
from inspections.pages.cards import cards, signed_for, signing_as
from inspections.pages.point_sheets import summarise_points
from inspections.procedures.annulment import annullable_on
from inspections.procedures.listed_places import places_left_out
from inspections.procedures.plain_work import plain_by_sheet
from inspections.register.access import in_scope
from inspections.register.labels import asset_label, numbered, parent_label
from inspections.register.models import Asset
from inspections.rules.errors import Problem
from inspections.rules.schema import Right
from inspections.web.forms import Form
from inspections.web.lists import list_page
from inspections.web.requests import access_for
from inspections.web.returning import way_back

OBSTACLES = ("no_certificate", "not_the_performer", "not_confirmed")
POINT_BY_POINT = ("verdict", "awaiting", "sheet", "export")  # which ask about each point of a sheet
REVIEWED = 400  # entries on one page: a round of fifty trains of eight cars


def journal(request: HttpRequest) -> HttpResponse:
    rows, sheets = Entry.objects.with_state().order_by("-id"), dict[UUID, SheetOfPoints]()
    is_folded = not any(request.GET.get(name) for name in POINT_BY_POINT)

    def with_sheets(entries: list[Entry], _access: object) -> list[Entry]:
        sheets.update(sheets_of(entries) if is_folded else {})
        return entries

    return list_page(
        request,
        one_to_a_sheet(rows, access_for(request).rulebook) if is_folded else rows,
        title=_("Journal"),
        columns=entry_columns(sheets),
        shown=with_sheets,
        filters=filters.Entries,
        exporter=entries_sheet,
        more_actions=[(_("Books and their hashes"), reverse("books"))],
        empty=_("Nothing is recorded yet. Open an asset to record an inspection."),
        add_url=reverse("book-print", query={"book": request.GET.get("book", "")}),
        add_label=_("Print a book"),
    )


def sheet(request: HttpRequest, sheet: UUID) -> HttpResponse:
    access = access_for(request)
    rows = in_signing_scope(Entry.objects.filter(sheet=sheet), access)
    if "point" in request.GET:
        return _one_point(request, rows)
    if not (entries := entries_to_sign(rows)):
        raise Http404
    own = [entry for entry in entries if entry.sheet == sheet]
    # The entries of one inspection are about their parent; those of a swap, about its first part.
    lead = own[-1] if own[0].procedure and own[0].kind == own[-1].kind else own[0]
    asset = lead.asset
    if asset and lead.procedure and len({e.asset_id for e in own}) > 1 and asset.parent_id:
        asset = Asset.objects.get(id=asset.parent_id)
    acts = in_scope(Act.objects.with_state().filter(sheet=sheet), access).order_by("-id")
    extra: dict[str, Any] = {"title": title_of(lead), "acts": acts, "notes": _protocol_notes(own)}
    if own[0].station_id and (asset is None or len({entry.asset_id for entry in own}) > 1):
        extra["station"], asset = own[0].station, None
    if not access.sees(own[0].asset or own[0].journal.unit):  # it has moved to another unit
        extra["done"] = reverse("home")
    elif len(annullable := annullable_on(own)) > 1 and access.may(
        Right.SUPERVISE, own[0].asset or own[0].journal.unit
    ):
        address = reverse("entry-annul", args=[annullable[0].uuid], query={"whole_sheet": "true"})
        extra["annul_url"] = address
    return _signing_page(request, entries, asset, **extra)


def _one_point(request: HttpRequest, sheet: EntryQuerySet) -> HttpResponse:
    """With its corrections. A signature given here would be taken for the sheet's."""
    try:
        point = sheet.with_state().get(uuid=UUID(request.GET["point"]))
    except (ValueError, Entry.DoesNotExist):
        raise Http404 from None
    access, first = access_for(request), [point, *point.earlier_versions][-1]
    versions = {each.id for each in (point, *later_versions(first))}
    context = {
        "title": title_of(first),
        "asset": point.asset,
        "subject": subject_of(point),
        "whole_url": point.get_absolute_url(),
        "cards": cards(entries_to_sign(sheet.filter(id__in=versions)), access),
    }
    return render(request, "pages/sheet.html", context)


def _protocol_notes(entries: list[Entry]) -> list[str]:
    if left_out := places_left_out(entries):
        message = _("This counts as done only when these have their readings too: %(places)s.")
        return [message % {"places": ", ".join(left_out)}]
    runs = [entry for entry in entries if is_test_attempt(entry) and entry.is_latest]
    if not runs or covers_all(runs):
        return []
    return [_("Some runs are missing, so this does not count as the periodic test.")]


def sign_all(request: HttpRequest, id: int) -> HttpResponse:
    """All that awaits this person on an asset and its parts, such as a whole train, at once."""
    asset = load_asset(request, id)
    pending = Entry.objects.filter(asset__in=asset.with_parts(), pending__isnull=False)
    return _review(request, pending, asset, done=asset.get_absolute_url())


def sign_own(request: HttpRequest) -> HttpResponse:
    """A person's own entries that await them, such as a night's work sent from the queue."""
    access = access_for(request)
    own = in_signing_scope(
        Entry.objects.filter(author=access.person, pending__isnull=False), access
    )
    return _review(request, own, None, folds=True)


def sign_awaiting(request: HttpRequest) -> HttpResponse:
    """All the work that awaits this person. Orders and requests are signed each on its own page."""
    work = awaiting_their_post(access_for(request)).filter(kind__in=WORK)
    return _review(request, work, None, folds=True)


def _review(
    request: HttpRequest, rows: QuerySet[Entry], asset: Asset | None, **extra: Any
) -> HttpResponse:
    """The signing page for those of the entries that this person may sign."""
    rights = SigningRights(access_for(request))
    mine = [entry for entry in entries_to_sign(rows) if rights.refusal(entry) is None]
    return _signing_page(request, _first_of(mine), asset, title=_("Review and sign"), **extra)


def _first_of(entries: list[Entry]) -> list[Entry]:
    """As many as one page holds. A sheet of points is never cut."""
    sizes = Counter(entry.sheet for entry in entries if is_point(entry))
    totals = zip(sizes, accumulate(sizes.values()), strict=True)
    whole = {sheet for sheet, total in totals if total <= MOST_SIGNED - REVIEWED}
    others = set([entry for entry in entries if entry.sheet not in sizes][:REVIEWED])
    return [entry for entry in entries if entry.sheet in whole or entry in others]


def _signing_page(
    request: HttpRequest,
    entries: list[Entry],
    asset: Asset | None,
    *,
    done: str = "",
    folds: bool = False,
    **extra: Any,
) -> HttpResponse:
    access, form = access_for(request), Form(request, SignInput)
    if request.method == "POST" and (outcome := _decide(form, entries)):
        messages.success(request, outcome)
        return redirect(way_back(request) or done or request.path)
    rights = SigningRights(access)
    awaiting = [(entry, rights.refusal(entry)) for entry in entries if entry.next_role]
    signable = [entry for entry, refusal in awaiting if refusal is None]
    # Among several sheets, what has nothing to read takes a line. It is rejected on its own page.
    lines = plain_by_sheet(entries) if len({entry.sheet for entry in entries}) > 1 and folds else {}
    summaries, summed_up = summarise_points(entries)
    in_full = (e for e in entries if e.id not in summed_up and e not in lines.get(e.sheet, ()))
    shown, mine = cards(list(in_full), access), set(signable)
    # A repair is turned down without its re-measurement, unless that is ticked too.
    cited = {entry.refers_to_id for entry in signable if entry.kind == REPAIR}
    usual = [str(entry.uuid) for entry in signable if entry.id not in cited]
    usual = usual if len(usual) == 1 else []  # of several, none is ticked in advance
    controls = {control.name: control for control in form.controls}
    to_reject = replace(controls["secret"], prefix="reject-", label=_("Password or PIN to reject"))
    context = extra | {
        "secret": controls["secret"],
        "rejection": [replace(controls["reason"], required=True), to_reject],
        "cards": shown,
        "lines": [_line(own) for own in lines.values()],
        "signable_cards": [card for card in shown if card["entry"] in mine],
        "summaries": summaries,
        "signable_sheets": [each for each in summaries if not mine.isdisjoint(each["points"])],
        "ticked": request.POST.getlist("rejected") if request.POST else usual,
        "failing": [
            c for c in shown if c["verdict_state"] not in ("", "fit") and c["entry"].is_latest
        ],
        "asset": asset,
        "subject": asset_label(access.rulebook, asset) if asset else "",
        "head": asset_label(access.rulebook, asset.head) if asset and asset.head else "",
        "form": form,
        "signable": signable,
        "signing_as": signing_as(signable, rights),
        "signed_for": signed_for(signable, access),
        "obstacles": {r.message for _entry, r in awaiting if r and r.code in OBSTACLES},
        "waits_for": [] if signable else {state_text(entry) for entry, _refusal in awaiting},
    }
    return render(request, "pages/sheet.html", context, status=form.status)


def _line(sheet: list[Entry]) -> dict[str, Any]:
    first, was = sheet[0], sheet[0].asset_was
    subject = subject_of(first)
    if len(sheet) > 1 and "position" in was:
        subject = parent_label(first.rulebook, was)
    numbers = [entry.asset_was["number"] for entry in sheet]
    parts = numbered(first.rulebook, was["kind"], numbers) if len(sheet) > 1 else ""
    return {"entry": first, "title": title_of(first), "subject": subject, "parts": parts}


def _decide(form: Form, entries: list[Entry]) -> str:
    """Sign or reject what was sent. Return the message to show, or "" if the form has problems."""
    sent, seen = form.request.POST, seen_in(form.request)
    given = {name: sent.get(name, "") for name in ("decision", "reason", "secret")}
    if given["decision"] == "reject" and len(seen) > 1:
        ticked, sheets = set(sent.getlist("rejected")), sent.getlist("rejected_sheets")
        ticked |= {str(e.uuid) for e in entries if str(e.sheet) in sheets and not e.corrects_id}
        seen = [item for item in seen if item["id"] in ticked]
        if not seen:
            form.is_bound, form.problems = True, [Problem("", _("Tick the entries to reject."))]
            return ""
    if not form.submit({**given, "entries": seen}):
        return ""
    return _("Rejected") if given["decision"] == "reject" else _("Signed")
