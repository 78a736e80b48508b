"""Each post opens on its own work."""

from datetime import timedelta
from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.labels import describe_deadlines
from inspections.deadlines.models import Completion
from inspections.deadlines.schedule import DeadlineStatus
from inspections.defects.columns import DEFECTS, defect_columns
from inspections.journal.cautions import cautions_of
from inspections.journal.columns import entry_badge
from inspections.journal.former_units import in_signing_scope
from inspections.journal.kinds import Panel, kind_of
from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry, Signature
from inspections.journal.signing_rights import SigningRights
from inspections.overview.lists import as_statuses, most_pressing
from inspections.page_hooks import PAGE_HOOKS
from inspections.readiness.blockers import awaiting_signature, readiness_of
from inspections.readiness.labels import group_blockers
from inspections.readiness.models import FollowUp
from inspections.register.access import Access, holders_of, in_scope
from inspections.register.models import Asset, Instrument, Line, Person, Unit
from inspections.rule_changes.adoption_pages import newer_rules_notice
from inspections.rules.schema import Right, worst
from inspections.web.lists import table
from inspections.web.requests import access_for
from rollingstock.models import Release

SHOWN = 8
LOOKED_AT = 500
LATELY = timedelta(days=2)


def home(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    due = in_scope(most_pressing(), access).filter(near_from__lte=access.now)
    statuses = as_statuses(due[:LOOKED_AT], access)
    defects = in_scope(DEFECTS, access).filter(closed_by=None).order_by("repair_by", "id")
    context = {
        "has_post": bool(access.appointments),
        "administers": access.may(Right.ADMINISTER),
        "newer_rules": newer_rules_notice(access),
        "steps": _set_up_steps(access),
        "to_sign": _to_sign(access),
        "panels": _panels(access),
        "owed": _owed_rows(access),
        "due": _due_rows(statuses, access),
        "lacking": _lacking_certificates(access),
        "rejected": _lately_rejected(access),
        "due_count": due.count(),
        "defects": table(defect_columns(access.rulebook, access.today), defects[:SHOWN]),
        "defect_count": defects.count(),
    }
    return render(request, "home.html", context)


def _owed_rows(access: Access) -> list[dict[str, Any]]:
    """Follow-ups and rejected work that can be recorded now."""
    owing = in_scope(FollowUp.objects.filter(met_by=None), access, Right.RECORD)
    assets = list(
        Asset.objects.filter(id__in=owing.values("asset"), status=Asset.Status.IN_SERVICE)[
            :LOOKED_AT
        ]
    )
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


def _due_rows(statuses: list[DeadlineStatus], access: Access) -> list[dict[str, Any]]:
    """Work that only awaits a signature is left out, so that nobody does it twice."""
    unsigned = awaiting_signature(status.asset.id for status in statuses)
    to_do = (
        status
        for status in statuses
        if not any(kind_of(entry).would_meet(status.period) for entry in unsigned[status.asset.id])
    )
    return [
        row | {"may_record": access.may(Right.RECORD, row["asset"])}
        for row in describe_deadlines(to_do, access.rulebook, access.now)[:SHOWN]
    ]


def _lacking_certificates(access: Access) -> str:
    needed = {access.rulebook.posts[held.post].certificate for held in access.appointments}
    known, held = access.rulebook.contents.certificates, SigningRights(access).certificates
    return ", ".join(str(known[key].label) for key in known if key in needed - held)


def _lately_rejected(access: Access) -> list[tuple[Signature, str]]:
    rejections = in_scope(Signature.objects.select_related("entry"), access).filter(
        entry__author=access.person,
        meaning=Signature.Meaning.REJECTED,
        signed_at__gte=access.now - LATELY,
    )
    by_sheet = {signature.entry.sheet: signature for signature in rejections}
    return [(signature, title_of(signature.entry)) for signature in by_sheet.values()]


def _panels(access: Access) -> list[Panel]:
    in_order = sorted(PAGE_HOOKS, key=lambda each: not each.leads_home_page)
    return [panel for each in in_order for panel in each.home_panels(access) if panel]


def _to_sign(access: Access) -> list[dict[str, Any]]:
    signing = SigningRights(access)
    posts = {held.post: access.rulebook.posts[held.post] for held in access.appointments}
    rights = {right for post in posts.values() for right in post.rights}
    roles = [
        key
        for key, role in access.rulebook.roles.items()
        if role.right in rights or posts.keys() & set(role.posts)
    ]
    waiting = in_signing_scope(Entry.objects.with_state(), access).filter(pending__role__in=roles)
    waiting = waiting.select_related("asset__unit", "asset__head").order_by("-id")[:LOOKED_AT]
    mine = [entry for entry in waiting if signing.refusal(entry) is None]
    sheets = []
    for _sheet, group in groupby(mine, key=lambda entry: entry.sheet):
        *others, first = group
        verdicts = [entry.verdict for entry in (first, *others) if entry.verdict]
        gravest = worst(verdicts) if verdicts else ""
        alike = [entry for entry in (first, *others) if entry.verdict == gravest]
        named = max(alike, key=lambda entry: bool(cautions_of(entry)), default=first)
        sheets.append(
            {
                "entry": first,
                "title": title_of(first),
                "subject": subject_of(named),
                "others": len(others),
                "badge": entry_badge(named),
            }
        )
    return sheets


def _set_up_steps(access: Access) -> list[tuple[str, str, bool]]:
    """For the metro's administrator, until all are done."""
    if not access.may(Right.ADMINISTER) or not access.may(Right.ADMINISTER, head := Unit.head()):
        return []
    supervisors = holders_of(Right.SUPERVISE, access.metro, access.now)
    periods = access.rulebook.periods.values()
    kinds = set(Asset.objects.order_by().values_list("kind", flat=True).distinct())
    unset = any(p.blocks and not p.is_set and (kinds & set(p.kinds) or not kinds) for p in periods)
    people = Person.objects.exclude(id=access.person.id).exclude(password__startswith="!", code="")
    trains = Asset.objects.filter(kind="train")
    steps = [
        (
            _("Add depots and districts"),
            reverse("units"),
            Unit.objects.exclude(id=head.id).exists(),
        ),
        (_("Import lines and stations"), _import("stations"), Line.objects.exists()),
        (
            _(
                "Import people with their posts and certificates, "
                "and a supervisor of the whole metro"
            ),
            _import("people"),
            any(held.unit == head for held in supervisors),
        ),
        (
            _("Print each person a one-time code, to choose a password with"),
            reverse("people"),
            people.exists(),
        ),
        (_("Set the periods that the regulations leave to you"), reverse("rules"), not unset),
        (_("Add measuring instruments"), reverse("instruments"), Instrument.objects.exists()),
        (_("Import trains, cars and other assets"), _import("assets"), bool(kinds)),
        (
            _("Import formations and fitted wheelsets"),
            _import("formations"),
            bool(kinds)
            and ("train" not in kinds or Asset.objects.filter(head__in=trains).exists()),
        ),
        (
            _("Import earlier service, and have a supervisor sign it"),
            _import("last-service"),
            Completion.objects.exists(),
        ),
        (
            _("Have a foreman release the first train"),
            reverse("board"),
            bool(kinds) and ("train" not in kinds or Release.objects.exists()),
        ),
    ]
    if all(done for _label, _route, done in steps):
        return []
    return steps


def _import(kind: str) -> str:
    return reverse("imports-upload", args=[kind])
