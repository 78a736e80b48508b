"""One page that takes a chief engineer through all that is provisional or unset."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.register.editions import Origin
from inspections.register.models import Edition, Metro, Unit
from inspections.register.models.metro import rulebook_of
from inspections.rule_changes.adoption_pages import newer_rules_notice
from inspections.rule_changes.figures import rules_to_settle
from inspections.rule_changes.inputs import FiguresInput
from inspections.rules.errors import Problem
from inspections.rules.review import OpenRule, Urgency, open_rules
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.slots import Slot
from inspections.rules.wording import source_text
from inspections.web.forms import Control, Form, form_page
from inspections.web.requests import access_for


def figures(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.REGISTER, Unit.head())
    sent = _without_the_untouched(request.POST, access.metro)
    rules, form = rules_to_settle(access.metro), Form(request, FiguresInput)
    decisions = [decision for rule in rules if (decision := _decision(rule, sent))]
    if request.method == "POST":
        given = {name: sent[name] for name in ("id", "reason", "seen") if name in sent}
        if entry := form.submit(given | {"figures": decisions}):
            return redirect(entry)
    errors = _errors(form, decisions)
    form.fixed = {"seen": access.metro.edition_id}
    rows = [_row(rule, access.rulebook, sent, errors) for rule in rules]
    sections = [
        (urgency, [(group, list(own)) for group, own in groupby(alike, lambda r: r["rule"].group)])
        for urgency, alike in groupby(rows, lambda row: row["rule"].urgency)
    ]
    return form_page(
        form,
        back=reverse("rules"),
        template="rule_changes/figures.html",
        is_wide=True,
        newer_rules=newer_rules_notice(access),
        parts=[
            (u.name.lower(), u.heading, sum(len(g[1]) for g in groups), groups)
            for u, groups in sections
        ],
        mistaken=[row for row in rows if row["has_errors"]],
    )


def _without_the_untouched(sent: QueryDict, metro: Metro) -> QueryDict:
    """If the rules have changed under the page, its old figures must not pass for typed ones."""
    seen, typed = sent.get("seen", metro.edition_id), sent.copy()
    if seen != metro.edition_id and seen in Edition.objects.values_list("digest", flat=True):
        for rule in open_rules(rulebook_of(seen), Origin(**metro.rulebook_origin).figures):
            for slot in (slot for line in rule.lines for slot in line.slots):
                if sent.get(name := f"{rule.key}|{slot.name}", "").split() == slot.value.split():
                    typed.pop(name, None)
    return typed


def _decision(rule: OpenRule, sent: Any) -> dict[str, Any] | None:
    """A changed figure needs no tick as well."""
    values = {
        slot.name: typed
        for line in rule.lines
        for slot in line.slots
        if (typed := sent.get(f"{rule.key}|{slot.name}", slot.value)).split() != slot.value.split()
    }
    if rule.key in sent.getlist("reset"):
        return {"key": rule.key, "reset": True}
    is_decided = values or rule.key in sent.getlist("confirm")
    return {"key": rule.key, "values": values} if is_decided else None


def _errors(form: Form, decisions: list[dict[str, Any]]) -> dict[str, str]:
    """Take the problems of single rules off the form. By the name of the field, or of the rule."""
    errors, loose = {}, []
    for problem in form.problems:
        match problem.field.split(".", 3):
            case ["figures", index, *rest]:
                errors["|".join([decisions[int(index)]["key"], *rest[1:]])] = problem.message
            case _:
                loose.append(problem)
    if form.problems:
        form.problems = loose or [Problem("", _("Nothing is proposed yet. Mend what is marked."))]
    return errors


def _row(
    rule: OpenRule, rulebook: Rulebook, sent: Any, errors: Mapping[str, str]
) -> dict[str, Any]:
    def control(slot: Slot) -> Control:
        name = f"{rule.key}|{slot.name}"
        return Control(
            name,
            slot.label,
            value=sent.get(name, slot.value),
            rows=8 if slot.form == "rows" else 0,
            errors=[errors[name]] if name in errors else [],
        )

    return {
        "rule": rule,
        "citation": source_text(rulebook, rule.source),
        "document": rule.source.standing == "provisional"
        and rulebook.contents.documents[rule.source.doc].title,
        "lines": [(line.heading, list(map(control, line.slots))) for line in rule.lines],
        "tick": "reset" if rule.urgency == Urgency.OWN else "confirm" if rule.is_set else "",
        "is_ticked": rule.key in (*sent.getlist("confirm"), *sent.getlist("reset")),
        "is_open": bool((_decision(rule, sent) or {}).get("values")),
        "error": errors.get(rule.key),
        "has_errors": any(name.partition("|")[0] == rule.key for name in errors),
    }
