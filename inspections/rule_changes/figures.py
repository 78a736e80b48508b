"""Confirm or replace provisional and unset rules, many under one signature."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.journal.signatures import changed_since_proposed
from inspections.register.editions import Origin
from inspections.register.models import Metro, Person
from inspections.rule_changes.proposals import propose_rulebook, require_newest_rules
from inspections.rules.errors import InputError, Problem, RulebookError
from inspections.rules.loading import rule_at
from inspections.rules.review import OpenRule, open_rules
from inspections.rules.slots import filled_in


@dataclass(frozen=True)
class Decision:
    """With no values, it confirms the rule as it stands."""

    key: str
    values: Mapping[str, str] = field(default_factory=dict)  # by slot
    reset: bool = False  # back to the rulebook's own


def rules_to_settle(metro: Metro) -> list[OpenRule]:
    return open_rules(metro.rulebook, Origin(**metro.rulebook_origin).figures)


def propose_figures(
    *,
    id: UUID,
    figures: Sequence[Decision],
    reason: str,
    author: Person,
    now: datetime,
    seen: str = "",
) -> Entry:
    """`seen` is the digest of the rules that the author saw. Problems are `figures.2.values.x`."""
    metro = Metro.objects.get()
    require_newest_rules(metro)
    if seen not in ("", metro.edition_id):
        raise changed_since_proposed()
    if not figures:
        raise InputError.at("", _("Confirm or change at least one rule."))
    origin, listed = Origin(**metro.rulebook_origin), {r.key: r for r in rules_to_settle(metro)}
    settled, periods, problems = dict(origin.figures), dict(origin.periods), list[Problem]()
    for index, decision in enumerate(figures):
        periods.pop(decision.key.removeprefix("periods/"), None)  # or it would outrank this
        try:
            if (rule := listed.get(decision.key)) is None:
                raise InputError.at("key", _("Unknown name “%(key)s”.") % {"key": decision.key})
            if decision.reset:
                settled.pop(rule.key, None)
            else:
                settled[rule.key] = _settled(metro, rule, decision)
        except InputError as error:
            problems += error.under(f"figures.{index}").problems
    if problems:
        raise InputError(*problems)
    origin = replace(origin, figures=settled, periods=periods)
    try:
        origin.load()
    except RulebookError as error:
        path = "/".join(error.key) + "/"
        about = (
            f"figures.{i}" for i, each in enumerate(figures) if path.startswith(f"{each.key}/")
        )
        raise InputError.at(next(about, ""), error.message) from None
    return propose_rulebook(id=id, origin=origin, reason=reason, author=author, now=now)


def _settled(metro: Metro, rule: OpenRule, decision: Decision) -> dict[str, object]:
    """Its figures are copied, so that a later rulebook's own cannot pass as confirmed."""
    if not rule.is_set and not any(text.strip() for text in decision.values.values()):
        raise InputError.at("", _("It has no figure to confirm. Give one."))
    try:
        return filled_in(rule_at(metro.rulebook.data, rule.key), rule.lines, decision.values)
    except InputError as error:
        raise error.under("values") from None
