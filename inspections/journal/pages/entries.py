"""The journal, the form for an inspection, and the sheet on which entries are signed."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.journal import filters
from inspections.journal.describing import subject_of, title_of
from inspections.journal.entry_forms import describe_fault_form, describe_form, describe_setting
from inspections.journal.inputs.entries import MAX_BATCH, AnnulmentInput, SignInput
from inspections.journal.models import Entry
from inspections.journal.pages.cards import cards, signing_as
from inspections.journal.pages.columns import entry_columns, state_text
from inspections.journal.protocols import covers_all, is_run
from inspections.journal.signing import Credentials
from inspections.register.access import in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.errors import Problem
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.lists import list_page
from inspections.web.requests import access_for, find


def journal(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        Entry.objects.with_state().order_by("-id"),
        title=_("Journal"),
        columns=entry_columns(),
        filters=filters.Entries,
        exporter="entries",
        more_actions=[(_("Books and their hashes"), reverse("books"))],
        empty=_("Nothing is recorded yet. Open an asset to record an inspection."),
        add_url=reverse("book-print", query={"book": request.GET.get("book", "")}),
        add_label=_("Print a book"),
    )


def load_asset(request: HttpRequest, id: int) -> Asset:
    return Asset.objects.in_its_tree(find(request, Asset.objects.all(), id=id))


def entry_being_corrected(request: HttpRequest, asset: Asset) -> Entry | None:
    if "corrects" not in request.GET:
        return None
    try:
        return find(request, Entry.objects.all(), asset=asset, uuid=UUID(request.GET["corrects"]))
    except ValueError:
        raise Http404 from None


def record(request: HttpRequest, id: int, procedure: str) -> HttpResponse:
    access = access_for(request)
    asset = load_asset(request, id)
    access.require(Right.RECORD, asset)
    old, only = entry_being_corrected(request, asset), request.GET.getlist("only")
    if (form := describe_form(asset, procedure, access, old, only)) is None:
        raise Http404
    following = request.GET.get("next", "")
    form["next"] = following if url_has_allowed_host_and_scheme(following, None) else ""
    if old:
        form["corrects"] = {
            "id": old.uuid,
            "readings": old.readings,
            "instrument": old.instrument_id,
            "place": old.place,
            "performed_local": f"{timezone.localtime(old.performed_at):%Y-%m-%dT%H:%M}",
        }
    roles = access.rulebook.procedures[procedure].spec.signers
    signers = [access.rulebook.roles[role].label for role in roles]
    return _form_page(request, form, asset, title=form["procedure"]["label"], signers=signers)


def report_fault(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    access.require(Right.REPORT, asset)
    form = describe_setting(access) | {"fault": describe_fault_form()}
    return _form_page(request, form, asset, title=form["fault"]["title"])


def _form_page(
    request: HttpRequest, form: dict[str, Any], asset: Asset, **more: Any
) -> HttpResponse:
    subject = asset_label(access_for(request).rulebook, asset)
    if len(form.get("items", ())) > 1 and not asset.fitted:
        subject = str(asset.station)
    context = {"form": form | {"asset": asset.id, "subject": subject}, "asset": asset, **more}
    return render(request, "journal/record.html", context)


def entries_to_sign(rows: Any) -> list[Entry]:
    """These entries, each repair after the re-measurement that it rests on."""
    loaded = Entry.objects.with_state().select_related("asset__unit", "asset__head")
    entries = list(loaded.filter(id__in=rows.values("id")).order_by("id"))
    cited = {e.refers_to_id for e in entries if e.kind == "repair" and e.refers_to_id}
    along = Entry.objects.filter(id__in=cited, details__has_key="span").values("sheet")
    readings = loaded.filter(Q(id__in=cited) | Q(sheet__in=along)) if cited else loaded.none()
    return [*readings.exclude(id__in=[entry.id for entry in entries]).order_by("id"), *entries]


def seen_in(request: HttpRequest) -> list[dict[str, str]]:
    pairs = (value.partition(":") for value in request.POST.getlist("entries"))
    return [{"id": uuid, "hash": digest} for uuid, _colon, digest in pairs]


def sheet(request: HttpRequest, sheet: UUID) -> HttpResponse:
    access = access_for(request)
    entries = entries_to_sign(in_scope(Entry.objects.filter(sheet=sheet), access))
    if not entries:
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
    return _signing_page(request, entries, asset, **extra)


def _protocol_notes(entries: list[Entry]) -> list[str]:
    runs = [entry for entry in entries if is_run(entry) and entry.is_latest]
    if not runs or covers_all(runs):
        return []
    return [_("Some runs are missing, so this does not count as the periodic test.")]


def sign_all(request: HttpRequest, id: int) -> HttpResponse:
    """All that awaits this person on an asset and its parts, such as a whole train, at once."""
    access, asset = access_for(request), load_asset(request, id)
    pending = Entry.objects.filter(asset__in=asset.with_parts(), pending__isnull=False)
    credentials = Credentials(access)
    mine = [entry for entry in entries_to_sign(pending) if credentials.refusal(entry) is None]
    title, done = _("Review and sign"), asset.get_absolute_url()
    return _signing_page(request, mine[:MAX_BATCH], asset, title=title, done=done)


def sign_own(request: HttpRequest) -> HttpResponse:
    """A person's own entries that await them, such as a night's work sent from the queue."""
    access = access_for(request)
    own = in_scope(Entry.objects.filter(author=access.person, pending__isnull=False), access)
    credentials = Credentials(access)
    mine = [entry for entry in entries_to_sign(own) if credentials.refusal(entry) is None]
    return _signing_page(request, mine[:MAX_BATCH], None, title=_("Review and sign"))


def _signing_page(
    request: HttpRequest, entries: list[Entry], asset: Asset | None, *, done: str = "", **extra: Any
) -> HttpResponse:
    access, form = access_for(request), Form(request, SignInput)
    if request.method == "POST" and (outcome := _decide(form)):
        messages.success(request, outcome)
        return redirect(done or request.path)
    credentials = Credentials(access)
    awaiting = [(entry, credentials.refusal(entry)) for entry in entries if entry.next_role]
    signable = [entry for entry, refusal in awaiting if refusal is None]
    shown = cards(entries, access)
    # A repair is turned down without its re-measurement, unless that is ticked too.
    cited = {entry.refers_to_id for entry in signable if entry.kind == "repair"}
    usual = [str(entry.uuid) for entry in signable if entry.id not in cited]
    usual = usual if len(usual) == 1 else []  # of several, none is ticked in advance
    controls = {control.name: control for control in form.controls}
    to_reject = replace(controls["secret"], prefix="reject-", label=_("Password or PIN to reject"))
    context = extra | {
        "secret": controls["secret"],
        "is_anothers": any(map(credentials.is_left_to_its_author, signable)),
        "rejection": [replace(controls["reason"], required=True), to_reject],
        "cards": shown,
        "signable_cards": [card for card in shown if card["entry"] in signable],
        "ticked": request.POST.getlist("rejected") if request.POST else usual,
        "failing": [
            card for card in shown if card["verdict"] not in ("", "fit") and card["entry"].is_latest
        ],
        "asset": asset,
        "subject": asset_label(access.rulebook, asset) if asset else "",
        "head": asset_label(access.rulebook, asset.head) if asset and asset.head else "",
        "form": form,
        "signable": signable,
        "signing_as": signing_as(signable, credentials),
        "obstacles": {r.message for _entry, r in awaiting if r and r.code == "no_certificate"},
        "waits_for": [] if signable else {state_text(entry) for entry, _refusal in awaiting},
    }
    return render(request, "journal/sheet.html", context, status=form.status)


def _decide(form: Form) -> str:
    """What was done, in a word; nothing where the form has problems."""
    sent, seen = form.request.POST, seen_in(form.request)
    given = {name: sent.get(name, "") for name in ("decision", "reason", "secret")}
    if given["decision"] == "reject" and len(seen) > 1:
        seen = [item for item in seen if item["id"] in sent.getlist("rejected")]
        if not seen:
            form.is_bound, form.problems = True, [Problem("", _("Tick the entries to reject."))]
            return ""
    if not form.submit({**given, "entries": seen}):
        return ""
    return _("Rejected") if given["decision"] == "reject" else _("Signed")


def annul(request: HttpRequest, entry: UUID) -> HttpResponse:
    found = find(request, Entry.objects.all(), uuid=entry)
    subject = f"{title_of(found)} № {found.number}: {subject_of(found)}"
    form = Form(request, AnnulmentInput, target=found)
    return form_page(form, back=found.get_absolute_url(), subject=subject)
