"""Trains on the home page: each depot's counts, the round, and the trains to accept."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from inspections.journal.kinds import Panel
from inspections.journal.signing_rights import SigningRights
from inspections.register.access import Access
from inspections.rules.schema import Right
from inspections.web.requests import access_for
from rollingstock.acceptance import AcceptanceEntry
from rollingstock.models import TRAIN, Release
from rollingstock.night_sheet import night_sheets
from rollingstock.pages.board_rows import RowWriter, tally
from rollingstock.pages.train_cards import refusal_to_sign, running_trains


def board_panel(access: Access) -> Panel | None:
    """The page fetches the counts once it is shown, since they take a look at every train."""
    kinds = running_trains(access).order_by("kind").values_list("kind", flat=True)
    if (first := kinds.first()) is None:
        return None
    context = {
        "to_accept": _to_accept(access),
        "has_round": first == TRAIN and access.may(Right.RECORD),
        "supervises": access.may(Right.SUPERVISE),
    }
    return "rollingstock/board_panel.html", context


def _to_accept(access: Access) -> list[dict[str, Any]]:
    rulebook, rights = access.rulebook, SigningRights(access)
    roles = [rulebook.roles[key] for key in rulebook.actions[AcceptanceEntry.key].signers[:1]]
    if not all(rights.posts_for(role, None) for role in roles):
        return []
    live = Release.objects.filter(lapsed_at=None, valid_until__gt=access.now, acceptance=None)
    trains = running_trains(access).filter(id__in=live.values("train"))
    writer = RowWriter(rights)
    return [
        writer.describe(row)
        | {"route": release.route or row.route, "departure": writer.clock(release.departs_at)}
        for sheet in night_sheets(trains, metro=access.metro, now=access.now)
        for row in sheet.rows
        if (release := row.status.release) and not release.acceptance
        if release.entry.author_id != access.person.id
        if not refusal_to_sign(AcceptanceEntry.key, rights, row.train)
    ]


def counts(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    sheets = night_sheets(running_trains(access), metro=access.metro, now=access.now)
    writer = RowWriter(SigningRights(access))
    context = {"tallies": [tally(sheet, writer) for sheet in sheets]}
    return render(request, "rollingstock/counts.html", context)
