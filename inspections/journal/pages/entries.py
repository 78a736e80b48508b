"""The journal, the form for an inspection, and the sheet on which entries are signed."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

import yaml
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.journal import filters
from inspections.journal.describing import describe_entry, role_label, title_of
from inspections.journal.entry_forms import describe_form
from inspections.journal.explaining import explain_defect
from inspections.journal.inputs.entries import SignInput
from inspections.journal.models import Defect, Entry, Finding, Signature
from inspections.journal.models.entries import INSPECTION
from inspections.journal.pages.columns import entry_columns, state_text
from inspections.journal.rulebook_changes import differences
from inspections.journal.signing import Credentials
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.register.models.metro import rulebook_of
from inspections.rules.schema import Right
from inspections.web.forms import Form
from inspections.web.lists import list_page
from inspections.web.requests import access_for, find

# How each kind of entry is corrected: the route, and the right that it takes.
CORRECTABLE = {
    "run": ("asset-run", Right.RECORD),
    "last_service": ("asset-last-service", Right.REGISTER),
}


def journal(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        Entry.objects.with_state().order_by("-id"),
        title=_("Journal"),
        columns=entry_columns(),
        filters=filters.Entries,
        empty=_("Nothing is recorded yet. Open an asset to record an inspection."),
    )


def entry_being_corrected(request: HttpRequest, asset: Asset) -> Entry | None:
    if "corrects" not in request.GET:
        return None
    try:
        return find(request, Entry.objects.all(), asset=asset, uuid=UUID(request.GET["corrects"]))
    except ValueError:
        raise Http404 from None


def record(request: HttpRequest, id: int, procedure: str) -> HttpResponse:
    access = access_for(request)
    asset = Asset.objects.trees([find(request, Asset.objects.all(), id=id)])[id]
    access.require(Right.RECORD, asset)
    if (form := describe_form(asset, procedure, access)) is None:
        raise Http404
    following = request.GET.get("next", "")
    form["next"] = following if url_has_allowed_host_and_scheme(following, None) else ""
    if old := entry_being_corrected(request, asset):
        form["corrects"] = {
            "id": old.uuid,
            "readings": old.readings,
            "instrument": old.instrument_id,
            "place": old.place,
            "performed_at": old.performed_at.isoformat(),
            "performed_local": f"{timezone.localtime(old.performed_at):%Y-%m-%dT%H:%M}",
        }
    context = {"form": form, "asset": asset, "subject": asset_label(access.rulebook, asset)}
    return render(request, "journal/record.html", context)


def entries_to_sign(rows: Any) -> list[Entry]:
    """These entries, each repair after the re-measurement that it rests on."""
    loaded = Entry.objects.with_state().select_related("asset__unit", "asset__head")
    entries = list(loaded.filter(id__in=rows.values("id")).order_by("id"))
    cited = {e.refers_to_id for e in entries if e.kind == "repair" and e.refers_to_id}
    return [*loaded.filter(id__in=cited - {entry.id for entry in entries}).order_by("id"), *entries]


def seen_in(request: HttpRequest) -> list[dict[str, str]]:
    pairs = (value.partition(":") for value in request.POST.getlist("entries"))
    return [{"id": uuid, "hash": digest} for uuid, _colon, digest in pairs]


def sheet(request: HttpRequest, sheet: UUID) -> HttpResponse:
    access = access_for(request)
    entries = entries_to_sign(in_scope(Entry.objects.filter(sheet=sheet), access))
    if not entries:
        raise Http404
    form = Form(request, SignInput)
    if request.method == "POST":
        given = {name: request.POST.get(name, "") for name in ("decision", "reason", "secret")}
        seen = seen_in(request)
        if given["decision"] == "reject":  # a repair is turned down without its re-measurement
            own = {str(entry.uuid) for entry in entries if entry.sheet == sheet}
            seen = [item for item in seen if item["id"] in own] or seen
        if form.submit({**given, "entries": seen}):
            messages.success(
                request, _("Rejected") if given["decision"] == "reject" else _("Signed")
            )
            return redirect("sheet", sheet)
    credentials = Credentials(access)
    awaiting = [(entry, credentials.refusal(entry)) for entry in entries if entry.next_role]
    signable = [entry for entry, refusal in awaiting if refusal is None]
    last = entries[-1]
    asset = last.asset
    if asset and len({entry.asset_id for entry in entries}) > 1 and asset.parent_id:
        asset = Asset.objects.get(id=asset.parent_id)
    context = {
        "cards": cards(entries, access),
        "title": title_of(last),
        "asset": asset,
        "subject": asset_label(access.rulebook, asset) if asset else "",
        "head": asset_label(access.rulebook, asset.head) if asset and asset.head else "",
        "acts": in_scope(Act.objects.with_state().filter(sheet=sheet), access).order_by("-id"),
        "form": form,
        "signable": signable,
        "signing_as": signing_as(signable, credentials),
        "refusals": []
        if signable
        else sorted({refusal.message for _e, refusal in awaiting if refusal}),
    }
    return render(request, "journal/sheet.html", context, status=form.status)


def signing_as(entries: Iterable[Entry], credentials: Credentials) -> list[str]:
    """What a signature will mean, such as “Approved — Foreman”."""
    roles = (credentials.role(entry, entry.pending.role) for entry in entries)
    return list(dict.fromkeys(f"{Signature.Meaning(r.meaning).label} — {r.label}" for r in roles))


def cards(entries: list[Entry], access: Access) -> list[dict[str, Any]]:
    """The context of journal/entry.html, for each entry."""
    found = Finding.objects.filter(entry__in=entries).order_by("id").values_list("entry", "defect")
    pairs = [*found, *((entry.id, entry.defect_id) for entry in entries if entry.defect_id)]
    pairs += [(entry.id, id_) for entry in entries for id_ in entry.details.get("defects", [])]
    defects = {
        defect.id: {"id": defect.id, "url": defect.get_absolute_url(), **explain_defect(defect)}
        for defect in Defect.objects.filter(id__in=[id_ for _entry, id_ in pairs]).select_related(
            "entry"
        )
    }
    return [
        describe_entry(entry)
        | {
            "entry": entry,
            "state": entry.state.value,
            "state_text": state_text(entry),
            "to_come": _roles_to_come(entry),
            "defects": [defects[id_] for of_entry, id_ in pairs if of_entry == entry.id],
            "actions": _actions(entry, access),
            "differences": _rulebook_differences(entry),
        }
        for entry in entries
    ]


def _roles_to_come(entry: Entry) -> list[str]:
    roles = entry.signers[entry.signers.index(entry.next_role) :] if entry.next_role else []
    return [role_label(entry, role) for role in roles]


def _actions(entry: Entry, access: Access) -> list[tuple[str, str]]:
    asset = entry.asset
    if asset is None or entry.state in (Entry.State.CORRECTED, Entry.State.REJECTED):
        return []
    actions, query = [], {"corrects": str(entry.uuid)}
    if entry.kind == INSPECTION and entry.procedure in access.rulebook.procedures:
        if access.may(Right.RECORD, asset):
            actions.append(
                (_("Correct"), reverse("record", args=[asset.id, entry.procedure], query=query))
            )
    elif entry.kind in CORRECTABLE and access.may(CORRECTABLE[entry.kind][1], asset):
        actions.append(
            (_("Correct"), reverse(CORRECTABLE[entry.kind][0], args=[asset.id], query=query))
        )
    liftable = entry.kind == "hold" or (
        not entry.complete and entry.procedure not in access.rulebook.procedures
    )
    if liftable and entry.hold.lifted_by_id is None and access.may(Right.SUPERVISE, asset):
        actions.append((_("Lift the hold"), reverse("hold-lift", args=[entry.hold.id])))
    return actions


def _rulebook_differences(entry: Entry) -> list[tuple[str, str, str]]:
    def text(value: Any) -> str:
        if not isinstance(value, dict | list):
            return "—" if value is None else str(value)
        return yaml.dump(value, allow_unicode=True, sort_keys=False, default_flow_style=None)

    if entry.kind != "rulebook":
        return []
    changed = differences(entry.rulebook.data, rulebook_of(entry.details["edition"]).data)
    return [(key, text(old), text(new)) for key, old, new in changed]
