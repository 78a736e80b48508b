"""The night sheet: one row to a train, and the day's runs typed down one column."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from uuid import NAMESPACE_OID, uuid4, uuid5

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.administration.filters import InUnit
from inspections.journal.signing_rights import SigningRights
from inspections.logins.sessions import keep_awake
from inspections.readiness.blockers import Blocker, Cause
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access
from inspections.rules.names import fold
from inspections.rules.schema import Right
from inspections.web.forms import Form
from inspections.web.requests import access_for
from rollingstock.night_inputs import RunsInput
from rollingstock.night_sheet import daily_period, night_sheets
from rollingstock.pages.board_rows import RowWriter, markup_of, tally
from rollingstock.pages.train_cards import open_remarks, running_trains, train_card
from rollingstock.sheet_rows import DepotSheet, Row

FIGURES = ("km", "hours")


@dataclass
class TypedRuns:
    """What was typed in the sheet, by the key of each row's turn: its train and its release."""

    figures: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    problems: dict[str, str] = field(default_factory=dict)
    unconfirmed: set[str] = field(default_factory=set)
    saved: int = 0


def board(request: HttpRequest) -> HttpResponse:
    access, typed = access_for(request), TypedRuns()
    if request.method == "POST":
        typed = _save_runs(request)
        if typed.saved:
            messages.success(request, _("Runs entered: %(n)s.") % {"n": typed.saved})
        if not typed.problems:
            return redirect(_after_saving(request, typed))
    # Searched here and not by the query, so that the depot's counts stay whole.
    trains = InUnit({"unit": request.GET.get("unit", "")}, running_trains(access), request=request)
    sheets = night_sheets(trains.qs, metro=access.metro, now=access.now)
    writer, is_wall = RowWriter(SigningRights(access)), request.GET.get("view") == "wall"
    # Nobody stands by a wall, so only a login that can change nothing may stay in.
    if is_wall and not any(access.may(right) for right in Right if right != Right.AUDIT):
        keep_awake(request, int(access.now.timestamp()))
    depots = [_depot(sheet, writer, request, typed) for sheet in sheets]
    rows = [row for depot in depots for row in depot["rows"]]
    context = {
        "depots": depots,
        "now": access.now,
        "id": request.POST.get("id") or uuid4(),
        "daily": _daily_label(access),
        "may_type": any(row["run"] and row["run"]["may_type"] for row in rows),
        "may_select": any(row["may_select"] for row in rows),
        "may_allocate": access.may(Right.SUPERVISE),
        "typed": typed,
        "lost": _without_a_field(typed, rows),
    }
    template = "rollingstock/wall.html" if is_wall else "rollingstock/board.html"
    return render(request, template, context, status=400 if typed.problems else 200)


def _daily_label(access: Access) -> str:
    period = access.rulebook.periods.get(daily_period(access.rulebook) or "")
    return str(period.label) if period else _("Maintenance")


def _depot(
    sheet: DepotSheet, writer: RowWriter, request: HttpRequest, typed: TypedRuns
) -> dict[str, Any]:
    opened, selected = request.GET.getlist("open"), request.POST.getlist("train")
    sought, remarks = fold(request.GET.get("q", "")), open_remarks([r.train.id for r in sheet.rows])
    rows, daily_label = [], _daily_label(writer.access)
    for row in sheet.rows:
        if sought and sought not in fold(f"{row.train.number} {row.train.name}"):
            continue
        shown = writer.describe(row)
        shown |= {"remarks": remarks[row.train.id], "is_selected": str(row.train.id) in selected}
        if (run := shown["run"]) and run["key"] in typed.problems:
            run["typed"], run["problem"] = typed.figures[run["key"]], typed.problems[run["key"]]
            run["is_unconfirmed"] = run["key"] in typed.unconfirmed
        shown |= {"is_open": str(row.train.id) in opened, "daily_label": daily_label}
        shown |= {"markup": markup_of(shown), "problem": run and run.get("problem"), "card": None}
        if shown["is_open"]:
            shown["card"] = _opened(row, sheet, writer.rights, shown["remarks"])
        rows.append(shown)
    return {"tally": tally(sheet, writer), "unit": sheet.unit, "rows": rows}


def _opened(row: Row, sheet: DepotSheet, rights: SigningRights, remarks: int) -> dict[str, Any]:
    access = rights.access
    needs_a_reserve = row.departure and not (
        row.release or row.is_back or row.lacks_only_signatures
    )
    may_hand_over = needs_a_reserve and access.may(Right.SUPERVISE, row.train)
    return train_card(row.status, rights, remarks) | {
        "ahead": work_ahead(row, access),
        "route": row.route,
        "reserves": [each.train for each in sheet.usable_reserve] if may_hand_over else [],
    }


def work_ahead(row: Row, access: Access) -> list[dict[str, Any]]:
    """What would refuse its release, though nothing of it is overdue yet."""
    passing = [
        Blocker(Cause.OVERDUE, status.asset, deadline_status=status) for status in row.passing
    ]
    rows = group_blockers(passing, access)
    for shown in rows:
        work = access.rulebook.periods[shown["period"]].label
        shown |= {
            "text": _("%(work)s falls due before the end of this turn.") % {"work": work},
            "sum": [],
        }
    return rows


def _without_a_field(typed: TypedRuns, rows: list[dict[str, Any]]) -> list[str]:
    """Figures that were refused, and whose row no longer takes any."""
    in_place = {row["run"]["key"] for row in rows if row["run"] and row["run"]["may_type"]}
    names = {str(row["id"]): row["name"] for row in rows}
    message = _("Train %(train)s: “%(typed)s” is not saved. %(reason)s")
    return [
        message
        % {
            "train": names.get(key.partition(".")[0], "?"),
            "typed": "; ".join(typed.figures[key].values()),
            "reason": problem,
        }
        for key, problem in typed.problems.items()
        if key not in in_place
    ]


def _save_runs(request: HttpRequest) -> TypedRuns:
    """Row by row, so that one slip does not hold the other rows back."""
    typed, sent = TypedRuns(), request.POST
    for name, value in sent.dict().items():
        figure, _dot, key = name.partition(".")
        if figure in FIGURES and (text := str(value).strip()):
            typed.figures[key][figure] = text
    keys = list(typed.figures)
    if keys:
        RunsInput.require_right(request)
    while keys:
        form = Form(request, RunsInput)
        if outcome := form.submit({"runs": [_run(key, typed, sent) for key in keys]}):
            typed.saved = len(outcome.entries)
            by_train = {int(key.partition(".")[0]): key for key in keys}
            for left in outcome.left_out:
                typed.problems[key := by_train[left.train]] = left.message
                if left.code == "unconfirmed":
                    typed.unconfirmed.add(key)
            break
        for problem in form.problems:
            index = [*problem.field.split("."), ""][1]
            for key in [keys[int(index)]] if index.isdigit() else keys:
                typed.problems[key] = problem.message
        if form.refusal:
            raise form.refusal
        keys = [key for key in keys if key not in typed.problems]
    return typed


def _run(key: str, typed: TypedRuns, sent: QueryDict) -> dict[str, Any]:
    (train, _dot, release), figures = key.partition("."), typed.figures[key]
    # A confirmation is for the figures that were asked about.
    text = f"{key} {figures.get('km', '')} {figures.get('hours', '')}"
    return figures | {
        "id": uuid5(NAMESPACE_OID, f"{sent.get('id')} {text}"),  # the same on a retry
        "train": train,
        "release": release,
        "confirmed": text in sent.getlist("confirmed"),
    }


def _after_saving(request: HttpRequest, typed: TypedRuns) -> str:
    if request.POST.get("action") == "release":
        if selected := request.POST.getlist("train"):
            query = {"trains": ",".join(selected), "back": request.get_full_path()}
            return reverse("board-release", query=query)
        messages.warning(request, _("Select the trains to release."))
    elif not typed.saved:
        messages.warning(request, _("Type or paste the runs first."))
    return request.get_full_path()
