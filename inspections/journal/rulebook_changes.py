"""Change the rules in force. A second person sees what changes, and signs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.schedule import refresh_deadlines
from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.journal.rejudging import rejudge
from inspections.journal.signing import propose
from inspections.journal.work import Work, writing
from inspections.register.editions import Origin, store_edition
from inspections.register.models import Asset, Edition, Metro, Person, Unit
from inspections.register.models.metro import rulebook_of
from inspections.register.saving import require_known, save_logged
from inspections.rules.errors import InputError, RulebookError
from inspections.rules.judging import find_procedure
from inspections.rules.rulebook import PLAN, Rulebook
from inspections.rules.schema import Right


def propose_rulebook(
    *, id: UUID, origin: Origin, reason: str, author: Person, now: datetime
) -> Entry:
    with writing(by=author, now=now, everything=True) as work:
        content = {"remark": reason, "details": {"origin": asdict(origin)}}
        entry = work.draft_action("rulebook", id, Unit.head(), Right.REGISTER, **content)
        if first := work.retried(entry):
            return first
        try:
            entry.details["edition"] = _new_edition(work, origin).digest
        except RulebookError as error:
            raise InputError.at("text" if origin.text else "", str(error)) from None
        return propose(work, entry)


def propose_period(
    *, id: UUID, period: str, every: dict[str, str], reason: str, author: Person, now: datetime
) -> Entry:
    """Set one period over the rulebook. With no measures, the rulebook's own figure holds again."""
    return _propose_over(id, {"period": period, "every": every}, reason, author, now)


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
    plan = {
        "label": label,
        "kinds": [kind],
        "procedures": procedures,
        "every": every,
        "blocks": blocks,
    }
    if asset:
        plan |= {"assets": [asset.id], "note": f"№ {asset.number}"}
    details = {"plan": f"{PLAN}{id.hex[:12]}", "terms": plan}
    return _propose_over(id, details, reason, author, now, asset)


def propose_plan_end(*, id: UUID, plan: str, reason: str, author: Person, now: datetime) -> Entry:
    return _propose_over(id, {"plan": plan, "terms": None}, reason, author, now)


def _propose_over(
    id: UUID,
    details: dict[str, Any],
    reason: str,
    author: Person,
    now: datetime,
    asset: Asset | None = None,
) -> Entry:
    """Whoever keeps an asset may propose a plan for it. The head unit signs every change."""
    action = Metro.objects.get().rulebook.actions["rulebook"]
    everything = not action.signers  # it then takes effect at once
    with writing(by=author, now=now, units=[Unit.head()], everything=everything) as work:
        entry = work.draft(
            kind="rulebook",
            uuid=id,
            about=Unit.head(),
            post=work.access.require(Right.REGISTER, asset or Unit.head()),
            book=action.book,
            signers=action.signers,
            remark=reason,
            details=details,
        )
        if first := work.retried(entry):
            return first
        origin = Origin(**work.metro.rulebook_origin)
        if "period" in details:
            require_known("period", details["period"], work.rulebook.periods)
        elif details["terms"] is None:
            require_known("plan", details["plan"], origin.plans)
        if origin.load().digest != work.metro.edition_id:
            # Or the signer would adopt the newer bundled rules without seeing them.
            message = _(
                "A newer bundled rulebook is installed. Adopt it first: change the rulebook."
            )
            raise Refused("outdated", message)
        try:
            entry.details["edition"] = _new_edition(work, _with_change(work, entry)).digest
        except RulebookError as error:
            raise InputError.at("".join(error.key[3:4]), error.message) from None
        return propose(work, entry)


def _with_change(work: Work, entry: Entry) -> Origin:
    origin, details = Origin(**work.metro.rulebook_origin), entry.details
    if "plan" in details:
        periods = origin.periods | {details["plan"]: None}
        origin = replace(origin, plans=_present(origin.plans | {details["plan"]: details["terms"]}))
    else:
        periods = origin.periods | {details["period"]: details["every"]}
    return replace(origin, periods=_present(periods))


def _present(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _new_edition(work: Work, origin: Origin) -> Edition:
    rulebook = origin.load()
    if rulebook.digest == work.metro.edition_id:
        raise InputError.at("", _("Nothing has changed."))
    _require_kinds_in_use(rulebook)
    return store_edition(rulebook)


def _require_kinds_in_use(rulebook: Rulebook) -> None:
    if dropped := Asset.objects.exclude(kind__in=list(rulebook.kinds)).first():
        message = _("Assets of the kind “%(kind)s” exist, so the rulebook must keep it.")
        raise InputError.at("", message % {"kind": dropped.kind})


def adopt_rulebook(work: Work, entry: Entry) -> None:
    origin, edition = _as_it_now_applies(work, entry)
    _require_kinds_in_use(rulebook_of(edition))
    work.metro.rulebook_origin = asdict(origin)
    changes = {"edition": Edition.objects.get(digest=edition)}
    save_logged(work.metro, changes, unit=entry.journal.unit, by=work.access.person, now=work.now)
    if any(held.post not in work.rulebook.posts for held in work.access.appointments):
        raise Refused("shut_out", _("You cannot shut yourself out."))
    if "origin" in entry.details:  # a period moves no limit
        rejudge(work, work.assets.values())
    refresh_deadlines(work.assets.values(), metro=work.metro, now=work.now)


def _as_it_now_applies(work: Work, entry: Entry) -> tuple[Origin, str]:
    """A period is set over whatever is then in force, so that several can wait side by side."""
    if "plan" in entry.details or entry.details.get("period") in work.rulebook.periods:
        with suppress(RulebookError):  # what it builds on has gone
            origin = _with_change(work, entry)
            return origin, store_edition(origin.load()).digest
    if entry.edition_id != work.metro.edition_id:
        message = _("This has been changed since it was proposed. Reject it, and propose anew.")
        raise Refused("changed", message)
    return Origin(**entry.details["origin"]), entry.details["edition"]


def differences(old: Any, new: Any, key: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each key whose value differs between two rulebooks, with both values."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from differences(old.get(name), new.get(name), f"{key}.{name}".lstrip("."))
    elif old != new:
        yield key, old, new
