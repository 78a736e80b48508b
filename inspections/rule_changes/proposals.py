"""Change the rules in force. A second person sees what changes, and signs."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime
from functools import lru_cache
from typing import Annotated, Any
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import Field, SerializerFunctionWrapHandler, WrapSerializer

from inspections.deadlines.schedule import refresh_deadlines
from inspections.defects.rejudgement import rejudge
from inspections.errors import Refused
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Fact, Link, Submission
from inspections.journal.models import Entry
from inspections.journal.signatures import changed_since_proposed
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.changes import require_known, save_logged
from inspections.register.editions import Origin, store_edition
from inspections.register.models import Asset, Edition, Metro, Person, Unit
from inspections.register.models.metro import rulebook_of
from inspections.rules.differences import Difference, differences
from inspections.rules.errors import InputError, RulebookError
from inspections.rules.judging import find_procedure
from inspections.rules.loading import FIGURES, rule_at
from inspections.rules.rulebook import PLAN, Rulebook
from inspections.rules.schema import Right
from inspections.rules.wording import period_text


def propose_rulebook(
    *, id: UUID, origin: Origin, reason: str, author: Person, now: datetime
) -> Entry:
    details = RulebookEntry.Details(origin=origin)
    given = Submission(RulebookEntry, id, Unit.head(), details, remark=reason)
    return submit(given, by=author, now=now, everything=True)


def has_newer_rules(metro: Metro) -> bool:
    """True if the installed release would make other rules from what the operator gave."""
    return _digest_of(json.dumps(metro.rulebook_origin)) != metro.edition_id


@lru_cache(8)
def _digest_of(origin: str) -> str:
    try:
        return Origin(**json.loads(origin)).load().digest
    except RulebookError:  # the operator's own file no longer fits, and they must be told
        return ""


def require_newest_rules(metro: Metro) -> None:
    """Or the signer of a small change would adopt the newer rules without seeing them."""
    if has_newer_rules(metro):
        message = _("A newer bundled rulebook is installed. Adopt it first, on the Rules page.")
        raise Refused("outdated", message)


def with_file(origin: Origin, *, bundled: str, text: str, file: str) -> Origin:
    """A rule that the new file sets anew outranks the figure that was settled for it before."""
    new = replace(origin, bundled=bundled, text=text, file=file)
    if not (origin.figures and text):
        return new
    try:
        before, after = (replace(each, figures={}).load().data for each in (origin, new))
    except RulebookError:  # which the proposal will report
        return new

    def is_set_anew(key: str) -> bool:
        was, rule = rule_at(before, key), rule_at(after, key)
        is_own = rule and rule["source"].get("standing") == "operator"
        return bool(is_own) and any(was.get(name) != rule.get(name) for name in FIGURES)

    return replace(new, figures={k: v for k, v in origin.figures.items() if not is_set_anew(k)})


def propose_newer_rules(*, id: UUID, reason: str, author: Person, now: datetime) -> Entry:
    """The bundled rulebook as it is now installed, under all the operator's own changes."""
    origin = Origin(**Metro.objects.get().rulebook_origin)
    return propose_rulebook(id=id, origin=origin, reason=reason, author=author, now=now)


def propose_period(
    *, id: UUID, period: str, every: dict[str, str], reason: str, author: Person, now: datetime
) -> Entry:
    """Set one period over the rulebook. With no measures, the rulebook's own figure holds again."""
    details = RulebookEntry.Details(period=period, every=every)
    return _propose_over(id, details, reason, author, now)


def propose_plan(
    *,
    id: UUID,
    label: str,
    procedure: str,
    every: dict[str, str],
    reason: str,
    author: Person,
    now: datetime,
    kind: str = "",
    asset: Asset | None = None,
    blocks: bool = False,
) -> Entry:
    """A period of the operator's own, for one asset or for all of a kind."""
    rulebook, kind = Metro.objects.get().rulebook, asset.kind if asset else kind
    require_known("kind", kind, rulebook.kinds)
    if kind not in find_procedure(rulebook, procedure).spec.kinds:
        raise InputError.at("procedure", _("This procedure is not for this kind of asset."))
    procedures = [procedure, *sorted(rulebook.counting_as(procedure) - {procedure})]
    plan: dict[str, Any] = {
        "label": label,
        "kinds": [kind],
        "procedures": procedures,
        "every": every,
        "blocks": blocks,
    }
    if asset:
        plan |= {"assets": [asset.id], "note": f"№ {asset.number}"}
    details = RulebookEntry.Details(plan=f"{PLAN}{id.hex[:12]}", terms=plan)
    return _propose_over(id, details, reason, author, now, asset)


def propose_plan_end(*, id: UUID, plan: str, reason: str, author: Person, now: datetime) -> Entry:
    return _propose_over(id, RulebookEntry.Details(plan=plan, terms=None), reason, author, now)


def _propose_over(
    id: UUID,
    details: "RulebookEntry.Details",
    reason: str,
    author: Person,
    now: datetime,
    asset: Asset | None = None,
) -> Entry:
    """Whoever keeps an asset may propose a plan for it. The head unit signs every change."""
    given = Submission(RulebookEntry, id, Unit.head(), details, right_over=asset, remark=reason)
    takes_effect_at_once = not Metro.objects.get().rulebook.actions[RulebookEntry.key].signers
    return submit(given, by=author, now=now, everything=takes_effect_at_once)


def _stored_origin(origin: Origin, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
    """Details are hashed, and those of release 0.1.0 have no `figures`."""
    return {key: value for key, value in write(origin).items() if value or key != "figures"}


class RulebookEntry(EntryKind):
    """A whole new rulebook, or one period or plan set over the rulebook in force."""

    key, right = "rulebook", Right.REGISTER
    instead = gettext_lazy(
        "Later entries were judged by it. Propose the earlier rules again, or reject this while "
        "it awaits a signature."
    )

    class Details(EntryDetails):
        # One of: an origin; a period with its measures; a plan with its terms, or None to end it.
        origin: Annotated[Origin, WrapSerializer(_stored_origin)] | None = None
        period: str = ""
        every: dict[str, Any] = Field(default_factory=dict)
        plan: str = ""
        terms: dict[str, Any] | None = None
        edition: str = later()  # the digest of the rulebook that its signer is shown

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        details = self.details
        if details.origin:
            try:
                details.edition = _new_edition(tx, details.origin).digest
            except RulebookError as error:
                raise InputError.at("text" if details.origin.text else "", str(error)) from None
            return
        in_force = Origin(**tx.metro.rulebook_origin)
        if self._sets_a_period:
            require_known("period", details.period, tx.rulebook.periods)
        elif details.terms is None:
            require_known("plan", details.plan, in_force.plans)
        require_newest_rules(tx.metro)
        try:
            details.edition = _new_edition(tx, self._set_over(in_force)).digest
        except RulebookError as error:
            raise InputError.at("".join(error.key[3:4]), error.message) from None

    def apply(self, tx: JournalTransaction) -> None:
        origin, edition = self._as_it_now_applies(tx)
        _require_kinds_in_use(rulebook_of(edition))
        tx.metro.rulebook_origin = asdict(origin)
        changes = {"edition": Edition.objects.get(digest=edition)}
        unit = self.entry.journal.unit
        save_logged(tx.metro, changes, unit=unit, by=tx.access.person, now=tx.now)
        if any(held.post not in tx.rulebook.posts for held in tx.access.appointments):
            raise Refused("shut_out", _("You cannot shut yourself out."))
        if self.details.origin:  # a period moves no limit
            rejudge(tx, tx.assets.values())
        refresh_deadlines(tx.assets.values(), metro=tx.metro, now=tx.now)

    @property
    def _sets_a_period(self) -> bool:
        return "period" in self.details.model_fields_set

    def _set_over(self, origin: Origin) -> Origin:
        details = self.details
        if self._sets_a_period:
            return replace(
                origin,
                periods=_present(origin.periods | {details.period: details.every}),
                figures={
                    k: v for k, v in origin.figures.items() if k != f"periods/{details.period}"
                },
            )
        return replace(
            origin,
            plans=_present(origin.plans | {details.plan: details.terms}),
            periods=_present(origin.periods | {details.plan: None}),
        )

    def _as_it_now_applies(self, tx: JournalTransaction) -> tuple[Origin, str]:
        """A period is set over whatever is then in force, so that several can wait side by side."""
        details = self.details
        if details.plan or details.period in tx.rulebook.periods:
            require_newest_rules(tx.metro)
            with suppress(RulebookError):  # what it builds on has gone
                origin = self._set_over(Origin(**tx.metro.rulebook_origin))
                return origin, store_edition(origin.load()).digest
        if details.origin is None or self.entry.edition_id != tx.metro.edition_id:
            raise changed_since_proposed()
        return details.origin, details.edition

    def topic(self) -> object:
        period = self.entry.rulebook.periods.get(self.details.period)
        return period and period.label

    def describe(self) -> Iterator[Fact]:
        details, old = self.details, self.entry.rulebook
        if self._sets_a_period:
            both = (rules.periods[details.period] for rules in (old, rulebook_of(details.edition)))
            yield _("Period"), " → ".join(map(period_text, both))
        elif details.plan:
            rulebook = rulebook_of(details.edition) if details.terms else old
            plan = rulebook.periods[details.plan]
            yield _("Add a plan") if details.terms else _("End a plan"), str(plan.label)
            yield _("Asset"), f"{rulebook.kinds[plan.kinds[0]].label} {plan.note or ''}".strip()
            yield _("Work"), str(rulebook.procedures[plan.procedures[0]].label)
            yield _("Period"), period_text(plan)
            yield _("When overdue"), _("blocks") if plan.blocks else _("is reported")

    def links(self) -> list[Link]:
        address = reverse("rules-impact", args=[self.entry.uuid])
        return [(_("What it would block"), address)] if self.entry.next_role else []

    def changes(self) -> list[Difference]:
        """What a whole new rulebook changes, in words."""
        new = rulebook_of(self.details.edition)
        return differences(self.entry.rulebook, new) if self.details.origin else []

    def differences(self) -> Iterator[tuple[str, Any, Any]]:
        """The same by its keys, which leaves nothing out."""
        if self.details.origin:
            yield from _differences(
                self.entry.rulebook.data, rulebook_of(self.details.edition).data
            )


def _present(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _new_edition(tx: JournalTransaction, origin: Origin) -> Edition:
    rulebook = origin.load()
    if rulebook.digest == tx.metro.edition_id:
        raise InputError.at("", _("Nothing has changed."))
    _require_kinds_in_use(rulebook)
    return store_edition(rulebook)


def _require_kinds_in_use(rulebook: Rulebook) -> None:
    if dropped := Asset.objects.exclude(kind__in=list(rulebook.kinds)).first():
        message = _("Assets of the kind “%(kind)s” exist, so the rulebook must keep it.")
        raise InputError.at("", message % {"kind": dropped.kind})


def _differences(old: Any, new: Any, key: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each key whose value differs between two rulebooks, with both values."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from _differences(old.get(name), new.get(name), f"{key}.{name}".lstrip("."))
    elif old != new:
        yield key, old, new
