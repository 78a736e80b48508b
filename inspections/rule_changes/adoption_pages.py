"""Newer or proposed rules: what they change, and what they would block."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.columns import verdict_badge
from inspections.journal.models import Entry
from inspections.register.access import Access
from inspections.register.editions import Origin
from inspections.register.labels import asset_label
from inspections.register.models import Unit
from inspections.register.models.metro import rulebook_of
from inspections.rule_changes.impact import effects_of, lacking_certificates
from inspections.rule_changes.inputs import NewerRulesInput
from inspections.rule_changes.proposals import RulebookEntry, has_newer_rules
from inspections.rules.differences import differences
from inspections.rules.errors import RulebookError
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.tables.errors import TableError
from inspections.web.forms import Form, form_page
from inspections.web.lists import badge
from inspections.web.requests import access_for, find

SHOWN = 300
PROPOSALS = Entry.objects.filter(kind=RulebookEntry.key, pending__isnull=False)


def newer_rules_notice(access: Access) -> dict[str, Any] | None:
    """For those who answer for the whole metro."""
    if not (access.may(Right.REGISTER) or access.may(Right.SUPERVISE)):
        return None
    head = Unit.head()
    may_act = access.may(Right.REGISTER, head) or access.may(Right.SUPERVISE, head)
    if not (may_act and has_newer_rules(access.metro)):
        return None
    whole = (each for each in PROPOSALS.order_by("-id") if RulebookEntry(each).details.origin)
    return {"proposal": next(whole, None)}


def _impact(rulebook: Rulebook, access: Access) -> dict[str, Any]:
    metro, now = access.metro, access.now
    try:
        effects, problem = effects_of(rulebook, metro, now), ""
    except (OSError, TableError):
        effects, problem = [], _("A recording’s file cannot be read, so this cannot be worked out.")
    return {
        "problem": problem,
        "blocked": len({effect.asset for effect in effects if effect.verdict.blocks}),
        "effects": [
            (
                effect,
                asset_label(metro.rulebook, effect.asset),
                badge("unfit", _("Not ready"))
                if effect.verdict.blocks
                else verdict_badge(effect.verdict),
            )
            for effect in effects[:SHOWN]
        ],
        "more": max(len(effects) - SHOWN, 0),
        "certificates": list(lacking_certificates(rulebook, metro, now)),
        "changes": differences(metro.rulebook, rulebook),
    }


def newer(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.REGISTER, Unit.head())
    form = Form(request, NewerRulesInput, initial={"reason": _("The rules of the new release")})
    if request.method == "POST" and (entry := form.submit()):
        return redirect(entry)
    context: dict[str, Any] = {"is_wide": True, "notice": newer_rules_notice(access)}
    try:
        context |= (
            _impact(Origin(**access.metro.rulebook_origin).load(), access)
            if context["notice"]
            else {}
        )
    except RulebookError as error:
        context["mistake"] = str(error)
    return form_page(form, back=reverse("rules"), template="rule_changes/newer.html", **context)


def impact(request: HttpRequest, proposal: UUID) -> HttpResponse:
    access, entry = access_for(request), find(request, PROPOSALS, uuid=proposal)
    context = _impact(rulebook_of(RulebookEntry(entry).details.edition), access)
    context |= {"title": _("What it would block"), "proposal": entry}
    return render(request, "rule_changes/proposal.html", context)
