"""Signatures, and what follows when an entry has them all or is rejected."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal import chain
from inspections.journal.corrections import assets_named_in, restore_previous_version
from inspections.journal.kinds import EntryKind, kind_of
from inspections.journal.models import Entry, Pending, Signature
from inspections.journal.signing_rights import SigningRights
from inspections.journal.transaction import JournalTransaction, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Appointment
from inspections.rules.errors import InputError


def sign_entries(
    *, seen: Mapping[Entry, str], signer: Signer, now: datetime, rejection: str | None = None
) -> list[Signature]:
    """Fill the next role on each entry, or reject each with a reason; all or nothing.

    `seen` gives the hash of each entry as the signer saw it.
    """
    if rejection is not None and not rejection.strip():
        raise InputError.at("reason", _("Give the reason for the rejection."))
    with writing(
        by=signer.person,
        now=now,
        assets=assets_named_in(seen),
        units=[entry.journal.unit for entry in seen],
        # An entry that names no asset at all, such as a new rulebook, may touch any of them.
        everything=any(
            entry.asset_id is None and entry.typed_details.locks is None for entry in seen
        ),
    ) as tx:
        signing_rights, signatures, decided = SigningRights(tx.access), [], []
        # Oldest first, so that a re-measurement is signed before the repair that rests on it.
        for entry in _as_they_stand(tx, seen):
            if seen[entry] != entry.hash:
                raise Refused("changed", _("This is not the entry that you saw. Open it again."))
            if repeat := _same_again(entry, signer, rejected=rejection is not None):
                signatures.append(repeat)
            else:
                post = signing_rights.post_to_sign(entry, is_rejecting=rejection is not None)
                signatures.append(_sign(tx, entry, post, rejection))
                decided.append(entry)
        tx.announce_signed(decided)
        return signatures


def write_entry(tx: JournalTransaction, kind: EntryKind) -> None:
    """Store a prepared draft, with what counts at once. Its effect is left to the caller."""
    tx.write([kind.entry])
    kind.record(tx)


def write_and_sign(tx: JournalTransaction, kind: EntryKind) -> None:
    """Write a person's own order and sign it in one step. The caller holds their Signer."""
    write_entry(tx, kind)
    if (entry := kind.entry).signers:
        _sign(tx, entry, SigningRights(tx.access).post_to_sign(entry, as_author=True), None)
    else:
        take_effect(tx, entry)
    tx.announce_signed([entry])


def propose(tx: JournalTransaction, kind: EntryKind) -> None:
    """Write an entry that takes effect once others have signed, or now if it needs nobody."""
    write_entry(tx, kind)
    if not kind.entry.signers:
        take_effect(tx, kind.entry)


def sign_if_theirs(tx: JournalTransaction, entry: Entry) -> None:
    """Sign an entry just written in another's name, if its next role is this person's."""
    signing_rights = SigningRights(tx.access)
    if signing_rights.refusal(entry) is None:
        _sign(tx, entry, signing_rights.post_to_sign(entry), None)
        tx.announce_signed([entry])


def take_effect(tx: JournalTransaction, entry: Entry) -> None:
    if (kind := kind_of(entry)).reads_deadlines:
        tx.run_deferred()
    kind.apply(tx)


def _as_they_stand(tx: JournalTransaction, entries: Iterable[Entry]) -> list[Entry]:
    fresh = list(Entry.objects.with_state().filter(id__in=[e.id for e in entries]).order_by("id"))
    for entry in fresh:
        entry.asset = tx.asset_of(entry) if entry.asset_id else None
    return fresh


def _same_again(entry: Entry, signer: Signer, *, rejected: bool) -> Signature | None:
    """This person's earlier signature on the entry, if this is a double click or a retry."""
    for signature in entry.signatures.all():
        was_rejection = signature.meaning == Signature.Meaning.REJECTED
        if signature.signer_id == signer.person.id and was_rejection == rejected:
            return signature
    return None


def _sign(
    tx: JournalTransaction, entry: Entry, post: Appointment, rejection: str | None
) -> Signature:
    role = entry.pending.role
    meaning = SigningRights(tx.access).role(entry, role).meaning
    signature = Signature(
        entry=entry,
        role=role,
        meaning=meaning if rejection is None else Signature.Meaning.REJECTED,
        reason=rejection or "",
        signer=tx.access.person,
        signer_name=tx.access.person.name,
        signer_post=tx.post_record(post),
        signed_at=tx.now,
        entry_hash=entry.hash,
    )
    chain.append(entry.journal, "signature", [signature])
    remaining = entry.signers[entry.signers.index(role) + 1 :]
    queue = Pending.objects.filter(entry=entry)
    if remaining and rejection is None:
        queue.update(role=remaining[0], is_announced=False)
    else:
        queue.delete()
        if rejection is None:
            take_effect(tx, entry)
        elif entry.corrects:
            restore_previous_version(entry)
            kind_of(entry).reject_correction(tx)
        else:
            kind_of(entry).reject(tx)
    return signature


def reject_alike(entry: Entry, rejection: Signature) -> None:
    """Put the same rejection on another entry, which stood only by the one rejected."""
    Pending.objects.filter(entry=entry).delete()
    signed = Signature.objects.filter(entry=entry)
    if not signed.filter(Q(meaning=rejection.meaning) | Q(signer=rejection.signer_id)).exists():
        kept = ("role", "meaning", "reason", "signer", "signer_name", "signer_post", "signed_at")
        values = {name: getattr(rejection, name) for name in kept}
        copy = Signature(entry=entry, entry_hash=entry.hash, **values)
        chain.append(entry.journal, "signature", [copy])


def changed_since_proposed() -> Refused:
    """For an effect that finds the records no longer as its signer was shown them."""
    message = _("This has been changed since it was proposed. Reject it, and propose anew.")
    return Refused("changed", message)
