"""A remote worker's entry, made by phone. It counts at once, and they sign the message later."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from uuid import uuid5

from django.utils.translation import gettext as _

from inspections.errors import Forbidden
from inspections.journal.details import EntryDetails, NamedSigner, later
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import EntryKind, Fact, Submission, filled, kind_of
from inspections.journal.models import Entry, Signature
from inspections.journal.models.entries import MESSAGE
from inspections.journal.signatures import (
    reject_alike,
    sign_if_theirs,
    take_effect,
    write_and_sign,
    write_entry,
)
from inspections.journal.signing_rights import SigningRights
from inspections.journal.transaction import JournalTransaction
from inspections.register.access import Access, access_of, covers, holders_of
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def takes_messages(rights: SigningRights, asset: Asset) -> bool:
    roles = rights.access.rulebook.actions[MESSAGE].signers[:1]
    return all(rights.may_fill(role, asset) for role in roles)


def possible_senders(access: Access, assets: Iterable[Asset], posts: Iterable[str]) -> list[Person]:
    assets, posts = list(assets), set(posts)
    people = {
        held.person
        for held in holders_of(Right.REPORT, access.metro, access.now)
        if held.post in posts and any(covers(held, asset) for asset in assets)
    }
    return sorted(people - {access.person}, key=str)


def with_sender_access(tx: JournalTransaction, given: Submission) -> JournalTransaction:
    """The same write, with the posts of whoever is on the phone, if anyone is."""
    if (sender := given.sender) is None:
        return tx
    asset = tx.assets[given.about.id]
    if not takes_messages(SigningRights(tx.access), asset):
        raise Forbidden("wrong_post", _("Only a duty officer or dispatcher takes a message."))
    theirs = access_of(sender, tx.now, tx.metro)
    if sender == tx.access.person or not theirs.may(Right.REPORT, asset):
        raise InputError.at("sender", _("Name another person, who holds a post over this asset."))
    return replace(tx, access=theirs)


def write_by_phone(tx: JournalTransaction, kind: EntryKind) -> None:
    """Write an entry in its sender's name, and the message that stands for their signature."""
    entry = kind.entry
    sender, asset = entry.author, tx.asset_of(entry)
    if entry.signers and tx.rulebook.roles[entry.signers[0]].meaning == "performed":
        theirs = SigningRights(access_of(sender, tx.now, tx.metro))
        if not theirs.may_fill(entry.signers.pop(0), asset):
            problem = _("This person’s post or certificate does not allow this entry.")
            raise InputError.at("sender", problem)
    kind.details.taken_by = tx.access.person.name
    write_entry(tx, kind)
    id_ = uuid5(entry.uuid, MESSAGE)
    given = Submission(PhonedMessageEntry, id_, asset, sheet=entry.sheet, refers_to=entry)
    message = PhonedMessageEntry(draft_action(tx, given))
    message.prepare(tx, given)
    write_and_sign(tx, message)
    if entry.signers:
        sign_if_theirs(tx, entry)
    else:
        take_effect(tx, entry)


class PhonedMessageEntry(EntryKind):
    """Its receiver signs it at once, and its sender later. It refers to the entry phoned in."""

    key, right = MESSAGE, Right.REPORT
    can_be_annulled = True  # for one whose sender has left

    class Details(EntryDetails):
        sender: str = later()

    details: Details

    @property
    def phoned(self) -> Entry:
        assert self.entry.refers_to is not None
        return self.entry.refers_to

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        sender = NamedSigner(id=self.phoned.author_id, name=self.phoned.author_name)
        self.details.sender = sender.name
        self.details.named = dict.fromkeys(self.entry.signers[1:], sender)

    def reject(self, tx: JournalTransaction) -> None:
        if (phoned := kind_of(self.phoned)).falls_with_its_message:
            reject_alike(phoned.entry, self.denial)
            phoned.reject_phone_message(tx)

    @property
    def denial(self) -> Signature:
        return Signature.objects.get(entry=self.entry, meaning=Signature.Meaning.REJECTED)

    def describe(self) -> Iterator[Fact]:
        return filled((_("Phoned by"), self.details.sender))
