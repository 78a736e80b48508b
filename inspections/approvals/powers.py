"""Whose signature can end a block by itself, so that granting it takes a second person."""

from collections.abc import Iterator

from django.db.models import Q

from inspections.journal.models import Signature
from inspections.journal.models.entries import REPAIR
from inspections.register.access import Access
from inspections.register.models import Person
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right, Role


def is_being_set_up() -> bool:
    """Until the first supervisor's signature. Nothing can have been released before that."""
    return not Signature.objects.filter(meaning=Signature.Meaning.APPROVED).exists()


def _deciding_roles(rulebook: Rulebook) -> Iterator[Role]:
    """The last signer of a repair, and of any work that blocks until it is done."""
    specs = {key: procedure.spec for key, procedure in rulebook.procedures.items()}
    blocking = {
        key for period in rulebook.periods.values() if period.blocks for key in period.procedures
    }
    blocking |= {key for spec in specs.values() for key in spec.followed_by}
    lists = [rulebook.actions[REPAIR].signers, *(specs[key].signers for key in blocking)]
    return (rulebook.roles[signers[-1]] for signers in lists if signers)


def post_decides(rulebook: Rulebook, post: str) -> bool:
    """A role that also needs its own certificate is granted by that certificate."""
    rights = rulebook.posts[post].rights if post in rulebook.posts else []
    return Right.SUPERVISE in rights or any(
        not role.certificate and (post in role.posts or role.right in rights)
        for role in _deciding_roles(rulebook)
    )


def certificate_decides(access: Access, holder: Person, kind: str) -> bool:
    rulebook = access.rulebook
    of_posts = (rulebook.posts[post].certificate for post in _deciding_posts(access, holder))
    return kind in {*of_posts, *(role.certificate for role in _deciding_roles(rulebook))}


def person_decides(access: Access, person: Person) -> bool:
    own = {role.certificate for role in _deciding_roles(access.rulebook)}
    valid = person.certificates.filter(kind__in=own - {None}, expires_on__gte=access.today)
    return bool(_deciding_posts(access, person)) or valid.exists()


def _deciding_posts(access: Access, person: Person) -> list[str]:
    return [post for post in _posts(access, person) if post_decides(access.rulebook, post)]


def _posts(access: Access, person: Person) -> list[str]:
    """Those that are held, to come, or await their signature."""
    unended = person.appointments.filter(Q(ends_on=None) | Q(ends_on__gte=access.today))
    return [held.post for held in unended if held.post in access.rulebook.posts]


def signs_too(access: Access) -> bool:
    """An administrator who also signs could be both signers, through any login that they make."""
    return any(access.rulebook.can_sign(post) for post in _posts(access, access.person))
