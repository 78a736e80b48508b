"""A correction is a new entry that names the old one and a reason. Both stay visible."""

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.models import Entry, Pending
from inspections.journal.work import Work
from inspections.rules.errors import InputError
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right


def as_correction(work: Work, entry: Entry, *, supervised: bool = True) -> None:
    """Make a draft the next version of the entry that it corrects."""
    old = Entry.objects.with_state().get(id=entry.corrects_id or 0)
    if (old.kind, old.procedure, old.asset_id) != (entry.kind, entry.procedure, entry.asset_id):
        raise InputError.at("corrects", _("A correction keeps the asset and the procedure."))
    if not entry.remark.strip():
        raise InputError.at("remark", _("Give the reason for the correction."))
    if old.state in (Entry.State.CORRECTED, Entry.State.REJECTED):
        message = _("This entry is already corrected or rejected. Work from the latest one.")
        raise Refused("already_corrected", message)
    entry.sheet = old.sheet
    if supervised and not any(_is_supervisor(work.rulebook, role) for role in entry.signers):
        extra = work.rulebook.actions["correction"].signers
        entry.signers = list(dict.fromkeys([*entry.signers, *extra]))
    Pending.objects.filter(entry=old).delete()


def _is_supervisor(rulebook: Rulebook, key: str) -> bool:
    role = rulebook.roles[key]
    supervising = all(Right.SUPERVISE in rulebook.posts[post].rights for post in role.posts)
    return supervising and role.right in (None, Right.SUPERVISE) and role.meaning != "performed"
