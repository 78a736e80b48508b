"""Who may give which signature."""

from functools import cached_property

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal.chain import pending_of_first_version
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION, REPAIR
from inspections.register.access import Access
from inspections.register.models import Appointment, Asset, Unit
from inspections.rules.schema import Role

WORK = (INSPECTION, REPAIR)


class SigningRights:
    """Whether one person may fill the next role on an entry, at one moment."""

    def __init__(self, access: Access) -> None:
        self.access = access

    @cached_property
    def certificates(self) -> set[str]:
        today, held = self.access.today, self.access.person.certificates
        valid = held.filter(issued_on__lte=today, expires_on__gte=today, awaits_signature=False)
        kinds, known = set(valid.values_list("kind", flat=True)), self.access.rulebook.contents
        wider = (known.certificates[kind] for kind in kinds & known.certificates.keys())
        return kinds.union(*(certificate.counts_as for certificate in wider))

    @cached_property
    def could_name_no_crew(self) -> set[int]:
        return pending_of_first_version()

    def role(self, entry: Entry, key: str) -> Role:
        return self.access.rulebook.roles.get(key) or entry.rulebook.roles[key]

    def posts_for(self, role: Role, over: Asset | Unit | None) -> list[Appointment]:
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
        suitable = [held for held in suitable if not held.awaits_signature]
        if not suitable or self.access.person.awaits_signature:
            message = _("You can sign once a supervisor has confirmed your post and your login.")
            raise Forbidden("not_confirmed", message)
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

    def post_to_sign(
        self, entry: Entry, *, as_author: bool = False, is_rejecting: bool = False
    ) -> Appointment:
        """The post in which they sign next. `as_author` lets a supervisor sign their own order."""
        person = self.access.person
        if entry.next_role is None:
            raise Refused("not_awaiting", _("This entry does not await a signature."))
        role = self.role(entry, entry.next_role)
        if any(signature.signer_id == person.id for signature in entry.signatures.all()):
            raise Forbidden("one_role", _("You have signed this entry. One person fills one role."))
        named = entry.typed_details.named.get(entry.next_role)
        if named and named.id != person.id:
            message = _("This signature belongs to: %(role)s.") % {"role": named.name}
            raise Forbidden("wrong_person", message)
        if person.id in entry.typed_details.barred:
            raise Forbidden("own_rights", _("Another supervisor must sign this."))
        if entry.author_id == person.id and role.meaning != "performed" and not as_author:
            raise Forbidden("own_work", _("Nobody approves their own work."))
        over, unit = entry.asset or entry.journal.unit, entry.journal.unit
        if entry.kind in WORK and not self.posts_for(role, over):  # its asset has moved since
            over = unit
        post = self.post_for(role, over)
        if not is_rejecting and self._is_anothers_work(entry, role):
            message = _("Only its author, or one of the crew that it names, signs for this work.")
            raise Forbidden("not_the_performer", message)
        return post

    def _is_anothers_work(self, entry: Entry, role: Role) -> bool:
        if (
            entry.kind not in WORK
            or role.meaning != "performed"
            or entry.next_role != entry.signers[0]
        ):
            return False
        for version in [entry, *entry.earlier_versions]:
            if self.access.person.id in (
                version.author_id,
                *(n.id for n in version.typed_details.crew),
            ):
                return False
        # A commission's members each sign in their own post, and any of them may write its entry.
        others = (self.role(entry, key) for key in entry.signers[1:])
        if any(
            each.meaning == "performed" and entry.author_post["key"] in each.posts
            for each in others
        ):
            return False
        return entry.id not in self.could_name_no_crew

    def plainly_anothers(self) -> Q:
        """Some of the entries for which `_is_anothers_work` holds, to be left out unread."""
        rulebook = self.access.rulebook
        performing = {key for key, role in rulebook.roles.items() if role.meaning == "performed"}
        by_one = [
            key
            for key, procedure in rulebook.procedures.items()
            if performing.isdisjoint(procedure.spec.signers[1:])
        ]
        return (
            Q(kind=INSPECTION, edition=self.access.metro.edition_id, procedure__in=by_one)
            & Q(pending__role__in=performing, corrects=None)
            & ~Q(author=self.access.person)
            & ~Q(details__has_key="crew")
            & ~Q(id__in=self.could_name_no_crew)
        )

    def refusal(self, entry: Entry) -> Refused | None:
        try:
            self.post_to_sign(entry)
        except Refused as refused:
            return refused
        return None
