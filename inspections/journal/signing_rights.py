"""Who may give which signature."""

from functools import cached_property

from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal.models import Entry
from inspections.register.access import Access
from inspections.register.models import Appointment, Asset, Unit
from inspections.rules.schema import Right, Role


class SigningRights:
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

    def post_to_sign(self, entry: Entry, *, as_author: bool = False) -> Appointment:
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
        if entry.author_id == person.id and role.meaning != "performed" and not as_author:
            raise Forbidden("own_work", _("Nobody approves their own work."))
        return self.post_for(role, entry.asset or entry.journal.unit)

    def is_left_to_its_author(self, entry: Entry) -> bool:
        """True if a colleague wrote the entry and should sign for the work.

        This person still may.
        """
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
