"""A remote worker's entry, made by phone. It counts at once, and they sign the message later."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from uuid import uuid5

from django.utils.translation import gettext as _

from inspections.errors import Forbidden
from inspections.journal.models import Entry
from inspections.journal.models.entries import MESSAGE
from inspections.journal.signing import Credentials, decide, sign_if_theirs, take_effect
from inspections.journal.work import Work
from inspections.register.access import Access, access_of, covers, holders_of
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def takes_messages(credentials: Credentials, asset: Asset) -> bool:
    roles = credentials.access.rulebook.actions[MESSAGE].signers[:1]
    return all(credentials.may_fill(role, asset) for role in roles)


def possible_senders(access: Access, assets: Iterable[Asset], posts: Iterable[str]) -> list[Person]:
    assets, posts = list(assets), set(posts)
    people = {
        held.person
        for held in holders_of(Right.REPORT, access.metro, access.now)
        if held.post in posts and any(covers(held, asset) for asset in assets)
    }
    return sorted(people - {access.person}, key=str)


def as_sender(work: Work, sender: Person | None, asset: Asset) -> Work:
    """The same write, with the posts of whoever is on the phone."""
    if sender is None:
        return work
    if not takes_messages(Credentials(work.access), asset):
        raise Forbidden("wrong_post", _("Only a duty officer or dispatcher takes a message."))
    theirs = access_of(sender, work.now, work.metro)
    if sender == work.access.person or not theirs.may(Right.REPORT, asset):
        raise InputError.at("sender", _("Name another person, who holds a post over this asset."))
    return replace(work, access=theirs)


def decide_or_relay(work: Work, entry: Entry, before: Callable[[], object]) -> Entry:
    """As `decide`; but for an entry drafted `as_sender`, the message stands for their signature."""
    if entry.author_id == work.access.person.id:
        return decide(work, entry, before)
    sender, asset = entry.author, work.asset_of(entry)
    if entry.signers and work.rulebook.roles[entry.signers[0]].meaning == "performed":
        theirs = Credentials(access_of(sender, work.now, work.metro))
        if not theirs.may_fill(entry.signers.pop(0), asset):
            message = _("This person’s post or certificate does not allow this entry.")
            raise InputError.at("sender", message)
    entry.details["taken_by"] = work.access.person.name
    work.write([entry])
    before()
    note = work.draft_action(
        MESSAGE, uuid5(entry.uuid, MESSAGE), asset, Right.REPORT, refers_to=entry
    )
    note.sheet = entry.sheet
    note.details = {
        "sender": sender.name,
        "named": {role: {"id": sender.id, "name": sender.name} for role in note.signers[1:]},
    }
    decide(work, note)
    if entry.signers:
        sign_if_theirs(work, entry)
    else:
        take_effect(work, entry)
    return entry
