"""Signatures: who may give one, and what follows when an entry has them all."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from functools import cached_property

from django.utils.translation import gettext as _

from inspections import plugins
from inspections.acts.issuing import issue_acts
from inspections.errors import Forbidden, Refused
from inspections.journal import chain
from inspections.journal.corrections import assets_named_in, hand_back
from inspections.journal.models import Entry, Pending, Signature
from inspections.journal.models.entries import INSPECTION
from inspections.journal.work import Work, writing
from inspections.logins.credentials import Signer
from inspections.register.access import Access
from inspections.register.models import Appointment, Asset, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right, Role


class Credentials:
    """Whether one person may fill the next role on an entry, at one moment."""

    def __init__(self, access: Access) -> None:
        self.access = access

    @cached_property
    def certificates(self) -> set[str]:
        today, held = self.access.today, self.access.person.certificates
        valid = held.filter(issued_on__lte=today, expires_on__gte=today)
        return set(valid.values_list("kind", flat=True))

    def role(self, entry: Entry, key: str) -> Role:
        return self.access.rulebook.roles.get(key) or entry.rulebook.roles[key]

    def posts_for(self, role: Role, over: Asset | Unit) -> list[Appointment]:
        posts = self.access.rulebook.posts
        return [
            held
            for held in self.access.posts(over=over)
            if held.post in role.posts or role.right in posts[held.post].rights
        ]

    def post_for(self, role: Role, over: Asset | Unit) -> Appointment:
        posts, suitable = self.access.rulebook.posts, self.posts_for(role, over)
        if not suitable:
            message = _("This signature belongs to: %(role)s.") % {"role": role.label}
            raise Forbidden("wrong_post", message)
        lacking = []
        for held in suitable:
            needed = filter(None, (posts[held.post].certificate, role.certificate))
            if not (lacking := [key for key in needed if key not in self.certificates]):
                return held
        known = self.access.rulebook.contents.certificates
        names = ", ".join(str(known[key].label) if key in known else key for key in lacking)
        message = _("You cannot sign without a valid certificate: %(names)s.") % {"names": names}
        raise Forbidden("no_certificate", message)

    def may_fill(self, role: str, over: Asset | Unit) -> bool:
        try:
            self.post_for(self.access.rulebook.roles[role], over)
        except Forbidden:
            return False
        return True

    def post_to_sign(self, entry: Entry, *, deciding: bool = False) -> Appointment:
        """The post in which they sign next. `deciding` lets a supervisor sign their own order."""
        person = self.access.person
        if entry.next_role is None:
            raise Refused("not_awaiting", _("This entry does not await a signature."))
        role = self.role(entry, entry.next_role)
        if any(signature.signer_id == person.id for signature in entry.signatures.all()):
            raise Forbidden("one_role", _("You have signed this entry. One person fills one role."))
        named = entry.details.get("named", {}).get(entry.next_role)
        if named and named["id"] != person.id:
            message = _("This signature belongs to: %(role)s.") % {"role": named["name"]}
            raise Forbidden("wrong_person", message)
        if entry.author_id == person.id and role.meaning != "performed" and not deciding:
            raise Forbidden("own_work", _("Nobody approves their own work."))
        return self.post_for(role, entry.asset or entry.journal.unit)

    def is_left_to_its_author(self, entry: Entry) -> bool:
        """A colleague who did the work may still sign for it, but is not asked to."""
        role, post = self.role(entry, entry.pending.role), entry.author_post["key"]
        rights = entry.rulebook.posts[post].rights
        return (
            role.meaning == "performed"
            and (post in role.posts or role.right in rights)
            and Right.SUPERVISE not in rights  # a foreman often types for the crew
            and entry.author_id != self.access.person.id
            and not any(each.signer_id == entry.author_id for each in entry.signatures.all())
        )

    def refusal(self, entry: Entry) -> Refused | None:
        try:
            self.post_to_sign(entry)
        except Refused as refused:
            return refused
        return None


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
        everything=any(entry.asset_id is None and "locks" not in entry.details for entry in seen),
    ) as work:
        credentials, signatures, decided = Credentials(work.access), [], []
        # Oldest first, so that a re-measurement is signed before the repair that rests on it.
        for entry in _as_they_stand(work, seen):
            if seen[entry] != entry.hash:
                raise Refused("changed", _("This is not the entry that you saw. Open it again."))
            if repeat := _same_again(entry, signer, rejected=rejection is not None):
                signatures.append(repeat)
            else:
                signatures.append(_sign(work, entry, credentials.post_to_sign(entry), rejection))
                decided.append(entry)
        issue_acts(work, decided)
        return signatures


def decide(work: Work, entry: Entry, before: Callable[[], object] = lambda: None) -> Entry:
    """Write a person's own order and sign it in one step. The caller holds their Signer.

    `before` runs once the entry is written, and before it can take effect.
    """
    work.write([entry])
    before()
    if entry.signers:
        _sign(work, entry, Credentials(work.access).post_to_sign(entry, deciding=True), None)
    else:
        take_effect(work, entry)
    issue_acts(work, [entry])
    return entry


def propose(work: Work, entry: Entry) -> Entry:
    """Write an entry that takes effect once others have signed, or now if it needs nobody."""
    work.write([entry])
    if not entry.signers:
        take_effect(work, entry)
    return entry


def sign_if_theirs(work: Work, entry: Entry) -> None:
    """For an entry just proposed in another's name. The caller holds this person's Signer."""
    credentials = Credentials(work.access)
    if credentials.refusal(entry) is None:
        _sign(work, entry, credentials.post_to_sign(entry), None)
        issue_acts(work, [entry])


def take_effect(work: Work, entry: Entry) -> None:
    if entry.kind != INSPECTION:  # any other effect may read deadlines or follow-ups
        work.catch_up()
    if effect := plugins.effects.get(entry.kind):
        effect(work, entry)


def _as_they_stand(work: Work, entries: Iterable[Entry]) -> list[Entry]:
    fresh = list(Entry.objects.with_state().filter(id__in=[e.id for e in entries]).order_by("id"))
    for entry in fresh:
        entry.asset = work.asset_of(entry) if entry.asset_id else None
    return fresh


def _same_again(entry: Entry, signer: Signer, *, rejected: bool) -> Signature | None:
    """The first signature, where this is a double click or a retry."""
    for signature in entry.signatures.all():
        was_rejection = signature.meaning == Signature.Meaning.REJECTED
        if signature.signer_id == signer.person.id and was_rejection == rejected:
            return signature
    return None


def _sign(work: Work, entry: Entry, post: Appointment, rejection: str | None) -> Signature:
    role = entry.pending.role
    meaning = Credentials(work.access).role(entry, role).meaning
    signature = Signature(
        entry=entry,
        role=role,
        meaning=meaning if rejection is None else Signature.Meaning.REJECTED,
        reason=rejection or "",
        signer=work.access.person,
        signer_name=work.access.person.name,
        signer_post=work.post_record(post),
        signed_at=work.now,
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
            take_effect(work, entry)
        elif entry.corrects:
            hand_back(entry)
            if undo := plugins.on_rejected_correction.get(entry.kind):
                undo(work, entry)
        elif follow := plugins.on_rejection.get(entry.kind):
            follow(work, entry)
    return signature
