"""Change the rules in force. A second person sees what changes, and signs."""

from collections.abc import Iterator
from dataclasses import asdict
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
from inspections.register.models import Asset, Person, Unit
from inspections.register.saving import save_logged
from inspections.rules.errors import InputError, RulebookError
from inspections.rules.schema import Right


def propose_rulebook(
    *, id: UUID, origin: Origin, reason: str, author: Person, now: datetime
) -> Entry:
    head = Unit.head()
    with writing(by=author, now=now, everything=True) as work:
        details = {"origin": asdict(origin)}
        entry = work.draft_action(
            "rulebook", id, head, Right.REGISTER, remark=reason, details=details
        )
        if first := work.retried(entry):
            return first
        try:
            rulebook = origin.load()
        except RulebookError as error:
            raise InputError.at("text" if origin.text else "", str(error)) from None
        if rulebook.digest == work.metro.edition_id:
            raise InputError.at("", _("Nothing has changed."))
        if dropped := Asset.objects.exclude(kind__in=list(rulebook.kinds)).first():
            message = _("Assets of the kind “%(kind)s” exist, so the rulebook must keep it.")
            raise InputError.at("text", message % {"kind": dropped.kind})
        entry.details["edition"] = store_edition(rulebook).digest
        return propose(work, entry)


def adopt_rulebook(work: Work, entry: Entry) -> None:
    if entry.edition_id != work.metro.edition_id:
        message = _("This has been changed since it was proposed. Reject it, and propose anew.")
        raise Refused("changed", message)
    work.metro.rulebook_origin = entry.details["origin"]
    changes = {"edition_id": entry.details["edition"]}
    save_logged(work.metro, changes, unit=entry.journal.unit, by=work.access.person, now=work.now)
    if any(held.post not in work.rulebook.posts for held in work.access.appointments):
        raise Refused("shut_out", _("You cannot shut yourself out."))
    rejudge(work, work.assets.values())
    refresh_deadlines(work.assets.values(), metro=work.metro, now=work.now)


def differences(old: Any, new: Any, key: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each key whose value differs between two rulebooks, with both values."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from differences(old.get(name), new.get(name), f"{key}.{name}".lstrip("."))
    elif old != new:
        yield key, old, new
