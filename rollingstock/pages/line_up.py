"""Which train runs which route and stands on which track, and the depot's timetable."""

import re
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from inspections.register.access import in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Unit
from inspections.rules.errors import InputError, Problem
from inspections.rules.names import in_number_order
from inspections.rules.schema import Right
from inspections.web.forms import Control, Form
from inspections.web.requests import access_for, find
from inspections.web.returning import way_back
from rollingstock.models import TRAIN, Route
from rollingstock.night_inputs import AllocationsInput, HandOverInput, TimetableInput
from rollingstock.pages.train_cards import ALL_TRAINS, running_trains
from rollingstock.timetable import allocations_of

CELLS, TIMES = ("route", "track"), ("route", "departs_at", "returns_at")


def line_up(request: HttpRequest) -> HttpResponse:
    access, form, sent = access_for(request), Form(request, AllocationsInput), request.POST
    AllocationsInput.require_right(request)
    own = in_scope(running_trains(access), access, Right.SUPERVISE).select_related("unit")
    trains = sorted(own, key=lambda t: (t.unit.name, t.kind, in_number_order(t.number)))
    # Only what was changed on this page is sent, so that a colleague's changes stay.
    changes = [
        {"train": train.id, **changed} for train in trains if (changed := _changed(request, train))
    ]
    if request.method == "POST" and (not changes or form.submit({"trains": changes})):
        messages.success(request, AllocationsInput.done)
        return redirect(way_back(request) or "board")
    problems = {}
    for problem in form.problems:
        if found := re.fullmatch(r"trains\.([0-9]+)\.(\w+)", problem.field):
            problems[f"{found[2]}.{changes[int(found[1])]['train']}"] = problem.message
    stored, depots = allocations_of(trains), dict[Unit, list[Any]]()
    for train in trains:
        cells = []
        for cell in CELLS if train.kind == TRAIN else CELLS[1:]:
            name, value = f"{cell}.{train.id}", getattr(stored[train.id], cell)
            cells.append(
                {"cell": cell, "name": name, "problem": problems.get(name)}
                | {"value": sent.get(name, value), "was": sent.get(f"was.{name}", value)}
            )
        depots.setdefault(train.unit, []).append((asset_label(access.rulebook, train), cells))
    context = {
        "title": AllocationsInput.title,
        "intro": AllocationsInput.intro,
        "form": form,
        "depots": [(unit, access.may(Right.REGISTER, unit), rows) for unit, rows in depots.items()],
    }
    return render(request, "rollingstock/line_up.html", context, status=form.status)


def _changed(request: HttpRequest, train: Asset) -> dict[str, str]:
    typed = {cell: request.POST.get(f"{cell}.{train.id}") for cell in CELLS}
    return {
        cell: value
        for cell, value in typed.items()
        if value is not None and value != request.POST.get(f"was.{cell}.{train.id}")
    }


@require_POST
def hand_over(request: HttpRequest, id: int) -> HttpResponse:
    """The button of an opened row. Its value is the reserve's id and the route."""
    train = find(request, ALL_TRAINS.select_related("unit"), id=id)
    HandOverInput.require_right(request, train)
    to, _colon, route = request.POST.get("hand_over", "").partition(":")
    form = Form(request, HandOverInput, target=train)
    if given := form.submit({"to": to, "route": route}):
        words = {"route": route, "train": given[1].train.number}
        messages.success(request, _("Route %(route)s goes to train %(train)s.") % words)
    for error in [form.refusal.message] if form.refusal else [p.message for p in form.problems]:
        messages.error(request, error)
    return redirect(way_back(request) or "board")


def timetable(request: HttpRequest, unit: int) -> HttpResponse:
    depot = find(request, Unit.objects.all(), id=unit)
    access_for(request).require(Right.REGISTER, depot)
    form, routes = Form(request, TimetableInput), Route.objects.filter(unit=depot)
    boxes = [
        Control("weekdays", _("Weekdays"), rows=16),
        Control(
            "weekends", _("Saturdays and Sundays"), rows=16, help=_("If empty, as on weekdays.")
        ),
    ]
    for box in boxes:
        own = routes.filter(at_weekends=box.name == "weekends").order_by("departs_at", "id")
        box.value = request.POST.get(box.name, "\n".join(map(_line_of, own)))
    if request.method == "POST":
        lines = {box.name: _numbered_lines(box.value) for box in boxes}
        try:
            given = {name: _routes_in(name, own) for name, own in lines.items()}
            if form.submit({"unit": depot.id, **given}) is not None:
                messages.success(request, TimetableInput.done)
                return redirect("line-up")
        except InputError as error:
            form.problems = list(error.problems)
        for box in boxes:
            box.errors = [
                _on_its_line(problem, lines[box.name])
                for problem in form.problems
                if problem.field.startswith(box.name)
            ]
    context = {"title": TimetableInput.title, "intro": TimetableInput.intro, "subject": depot}
    context |= {"form": form, "boxes": boxes, "back": reverse("line-up")}
    return render(request, "rollingstock/timetable.html", context, status=form.status)


def _line_of(route: Route) -> str:
    times = (f"{at:%H:%M}" for at in (route.departs_at, route.returns_at) if at is not None)
    return "\t".join([route.number, *times])


def _numbered_lines(text: str) -> list[tuple[int, list[str]]]:
    """Cells are parted by tabs or semicolons, as a spreadsheet gives them, or else by spaces."""
    lines = ((n, line.strip(" \t;")) for n, line in enumerate(text.splitlines(), start=1))
    return [
        (n, re.split(r"\s*[\t;]\s*" if re.search(r"[\t;]", line) else r"\s+", line))
        for n, line in lines
        if line
    ]


def _routes_in(name: str, lines: list[tuple[int, list[str]]]) -> list[dict[str, str]]:
    message = _("Give the route, its departure and, if you like, its return: 12 05:40 23:10.")
    wrong = (index for index, (_n, cells) in enumerate(lines) if len(cells) not in (2, 3))
    if problems := [Problem(f"{name}.{index}", message) for index in wrong]:
        raise InputError(*problems)
    return [dict(zip(TIMES, cells, strict=False)) for _n, cells in lines]


def _on_its_line(problem: Problem, lines: list[tuple[int, list[str]]]) -> str:
    index = [*problem.field.split("."), ""][1]
    if not index.isdigit():
        return problem.message
    words = {"n": lines[int(index)][0], "problem": problem.message}
    return _("Line %(n)s: %(problem)s") % words
