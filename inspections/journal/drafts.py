"""Make an entry that is not yet written, from what its author gave."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.hashing import sha256
from inspections.journal.details import EntryDetails, NamedSigner
from inspections.journal.former_units import post_at
from inspections.journal.kinds import EntryKind, Submission
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Appointment, Asset, Person, Unit
from inspections.register.passports import passport_of
from inspections.rules.schema import Right


def draft_entry(
    tx: JournalTransaction,
    kind: type[EntryKind],
    *,
    uuid: UUID,
    about: Asset | Unit,
    post: Appointment,
    book: str,
    signers: Iterable[str],
    details: EntryDetails | None = None,
    unit: Unit | None = None,  # whose journal, if not that of what it is about
    **content: Any,
) -> Entry:
    """`details` and `content` are hashed as they now are, to tell a retry from another entry."""
    asset = about if isinstance(about, Asset) else None
    given = {name: getattr(value, "pk", value) for name, value in content.items()}
    if details is not None:
        given["details"] = details.as_json()
    request = [kind.key, tx.access.person.id, type(about).__name__, about.id, given]
    performed_at = content.pop("performed_at", None) or tx.now
    passport = passport_of(asset, tx.rulebook) if asset else {}
    entry = Entry(
        uuid=uuid,
        sheet=uuid,
        journal=tx.journal(unit or (about.unit if isinstance(about, Asset) else about), book),
        kind=kind.key,
        edition_id=tx.metro.edition_id,
        asset=asset,
        station_id=asset.station_id if asset else None,
        asset_was=asset_as_it_stands(asset) if asset else {},
        performed_at=performed_at,
        recorded_at=tx.now,
        author=tx.access.person,
        author_name=tx.access.person.name,
        author_post=tx.post_record(post),
        signers=tx.rulebook.signers_needed(dict.fromkeys(signers), passport),
        request_digest=sha256(json.dumps(request, sort_keys=True, default=str)),
        **content,
    )
    entry.typed_details = kind.Details() if details is None else details.model_copy()
    return entry


def draft_action(tx: JournalTransaction, given: Submission) -> Entry:
    """For a kind that the rulebook lists among its actions, with its book and signers."""
    about = tx.assets[given.about.id] if isinstance(given.about, Asset) else given.about
    if (action := tx.rulebook.actions.get(given.kind.key)) is None:
        raise older_rules()
    if given.kind.may_come_late and isinstance(about, Asset):
        post, unit = post_for_work(tx, given.kind.right, about, given.content.get("performed_at"))
    else:
        post, unit = tx.access.require(given.kind.right, given.right_over or about), None
    entry = draft_entry(
        tx,
        given.kind,
        uuid=given.id,
        about=about,
        post=post,
        unit=unit,
        book=action.book,
        signers=action.signers,
        details=given.details,
        **given.content,
    )
    entry.sheet = given.sheet or entry.sheet
    return entry


def older_rules() -> Refused:
    message = _("The rules in force do not know this yet. Adopt the newer ones on the Rules page.")
    return Refused("older_rules", message)


def post_for_work(
    tx: JournalTransaction, right: Right, asset: Asset, moment: datetime | None
) -> tuple[Appointment, Unit]:
    post, unit = post_at(tx.access, right, asset, moment)
    tx.include(units=[unit] if unit != asset.unit else [])
    return post, unit


def crew_of(people: Iterable[Person]) -> list[NamedSigner]:
    return [NamedSigner(id=person.id, name=person.name) for person in dict.fromkeys(people)]
