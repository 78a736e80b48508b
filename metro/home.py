"""Each post opens on its own work."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from inspections.database.queries import prepared
from inspections.defects.columns import DEFECTS, defect_columns
from inspections.defects.models import Defect
from inspections.journal.cautions import cautions_of
from inspections.journal.columns import entry_badge
from inspections.journal.former_units import awaiting_their_post
from inspections.journal.kinds import Panel
from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry, Signature
from inspections.journal.signing_rights import WORK, SigningRights
from inspections.overview.by_asset import describe_whole
from inspections.overview.pressing import most_pressing_wholes
from inspections.page_hooks import PAGE_HOOKS
from inspections.readiness.blockers import readiness_of
from inspections.readiness.labels import group_blockers
from inspections.readiness.models import FollowUp
from inspections.register.access import Access, in_scope
from inspections.register.identity import twins
from inspections.register.models import Asset
from inspections.rule_changes.adoption_pages import newer_rules_notice
from inspections.rules.schema import Right, Verdict, worst
from inspections.web.lists import table
from inspections.web.requests import access_for
from metro.set_up_steps import set_up_steps

SHOWN, SHEETS, WHOLES = 5, 5, 4
LOOKED_AT = 5000
RANKS = {verdict.value: rank for rank, verdict in enumerate(Verdict)}
OF_A_SHEET = 40  # entries that are loaded to describe it
LATELY = timedelta(days=2)


def home(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    still_open = in_scope(Defect.objects.filter(closed_by=None), access).order_by("repair_by", "id")
    defects = list(still_open.values_list("id", flat=True))
    shown = _defects(ids=defects[:SHOWN]) if defects else []
    shows_due = any(
        access.may(right) for right in Right if right != Right.REPORT
    )  # not to a driver
    context = {
        "has_post": bool(access.appointments),
        "administers": access.may(Right.ADMINISTER),
        "newer_rules": newer_rules_notice(access),
        "has_twins": access.may(Right.ADMINISTER) and any(twins(access)),
        "steps": set_up_steps(access),
        "to_sign": _to_sign(access),
        "leads": [panel for each in PAGE_HOOKS if (panel := each.home_lead(access))],
        "panels": _panels(access),
        "owed": _owed_rows(access),
        "shows_due": shows_due,
        "due": [describe_whole(own, access) for own in most_pressing_wholes(access, WHOLES)]
        if shows_due
        else [],
        "lacking": _lacking_certificates(access),
        "rejected": _lately_rejected(access),
        "defects": table(defect_columns(access.rulebook, access.today), shown),
        "defect_count": len(defects),
    }
    return render(request, "home.html", context)


@prepared
def _defects(ids: list[int]) -> QuerySet[Defect]:
    return DEFECTS.filter(id__among=ids).order_by("repair_by", "id")


def _owed_rows(access: Access) -> list[dict[str, Any]]:
    """Follow-ups and rejected work that can be recorded now."""
    owing = in_scope(FollowUp.objects.filter(met_by=None), access, Right.RECORD)
    # Work that only awaits its own signatures is nothing to record.
    owing = owing.exclude(entry__pending__isnull=False, procedure=F("entry__procedure"))
    in_service = owing.filter(asset__status=Asset.Status.IN_SERVICE).values_list(
        "asset", "asset__head"
    )
    rows = in_service.order_by("asset__kind", "asset__number").distinct()[:LOOKED_AT]
    if not (assets := [Asset(id=id_, head_id=head) for id_, head in rows]):
        return []
    trees = Asset.objects.trees(assets)
    states = readiness_of([trees[asset.id] for asset in assets], metro=access.metro, now=access.now)
    blockers = [
        blocker
        for state in states
        for blocker in state.blockers
        if blocker.follow_up
        and blocker.asset == state.asset
        and not (blocker.awaiting or blocker.waits)
    ]
    return group_blockers(blockers, access)


def _lacking_certificates(access: Access) -> str:
    needed = {access.rulebook.posts[held.post].certificate for held in access.appointments}
    known, held = access.rulebook.contents.certificates, SigningRights(access).certificates
    return ", ".join(str(known[key].label) for key in known if key in needed - held)


@prepared
def _rejections(author: int, since: datetime) -> QuerySet[Signature, Any]:
    rows = Signature.objects.filter(meaning=Signature.Meaning.REJECTED, signed_at__gte=since)
    return rows.filter(entry__author=author).values_list("id", flat=True)


def _lately_rejected(access: Access) -> list[tuple[Signature, str]]:
    if not (ids := _rejections(author=access.person.id, since=access.now - LATELY)):
        return []
    rejections = in_scope(Signature.objects.select_related("entry"), access).filter(id__in=ids)
    by_sheet = {signature.entry.sheet: signature for signature in rejections}
    return [(signature, title_of(signature.entry)) for signature in by_sheet.values()]


def _panels(access: Access) -> list[Panel]:
    in_order = sorted(PAGE_HOOKS, key=lambda each: not each.leads_home_page)
    return [panel for each in in_order for panel in each.home_panels(access) if panel]


def _to_sign(access: Access) -> dict[str, Any]:
    """Of work, only the first few sheets are loaded, those with a finding ahead of the rest."""
    rights, sheets = SigningRights(access), defaultdict[UUID, list[int]](list)
    orders, findings, gravity = set(), set(), dict[int, int]()
    waiting = awaiting_their_post(access).exclude(rights.plainly_anothers()).order_by("-id")
    for id_, sheet, kind, verdict in waiting.values_list("id", "sheet", "kind", "verdict")[
        :LOOKED_AT
    ]:
        sheets[sheet].append(id_)
        gravity[id_] = RANKS.get(verdict, len(RANKS))
        if kind not in WORK:
            orders.add(sheet)
        elif verdict != Verdict.FIT:
            findings.add(sheet)
    for own in sheets.values():  # so that the gravest of a long sheet is among those loaded
        own.sort(key=gravity.__getitem__)
    work = [sheets[s] for s in sorted(sheets, key=lambda s: s not in findings) if s not in orders]
    shown = _sheet_rows(work[:SHEETS], rights)
    if len(shown) < SHEETS and work[SHEETS:]:  # some were other people's
        shown = [*shown, *_sheet_rows(work[SHEETS:], rights)][:SHEETS]
    rows = _sheet_rows([own for sheet, own in sheets.items() if sheet in orders], rights) + shown
    return {"rows": rows, "has_much_work": len(shown) > 1} if rows else {}


@prepared
def _entries(ids: list[int]) -> QuerySet[Entry]:
    return (
        Entry.objects.with_state()
        .select_related("asset__unit", "asset__head")
        .filter(id__among=ids)
    )


def _sheet_rows(sheets: list[list[int]], rights: SigningRights) -> list[dict[str, Any]]:
    if not sheets:
        return []
    loaded = [sorted(ids[:OF_A_SHEET], reverse=True) for ids in sheets]
    entries = {entry.id: entry for entry in _entries(ids=[id_ for ids in loaded for id_ in ids])}
    mine = ([e for id_ in ids if rights.refusal(e := entries[id_]) is None] for ids in loaded)
    pairs = zip(mine, sheets, strict=True)
    return [_sheet_row(own, len(ids[OF_A_SHEET:])) for own, ids in pairs if own]


def _sheet_row(entries: list[Entry], unloaded: int) -> dict[str, Any]:
    *others, first = entries
    verdicts = [entry.verdict for entry in entries if entry.verdict]
    gravest = worst(verdicts) if verdicts else ""
    alike = [entry for entry in (first, *others) if entry.verdict == gravest]
    named = max(alike, key=lambda entry: bool(cautions_of(entry)), default=first)
    return {
        "entry": first,
        "title": title_of(first),
        "subject": subject_of(named),
        "others": len(others) + unloaded,
        "badge": entry_badge(named),
    }
