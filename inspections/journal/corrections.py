"""A correction is a new entry that names the old one and a reason. Both stay visible."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.errors import Refused
from inspections.journal.models import Entry, Pending
from inspections.journal.models.entries import ANNULMENT, REPAIR
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right


def time_of_work(given: datetime | None, corrects: Entry | None) -> datetime | None:
    """A correction keeps the old time unless it gives another. A form shows only the minute."""
    if corrects and given in (None, corrects.performed_at.replace(second=0, microsecond=0)):
        # Work dated slightly ahead counted from its record, and its correction must too.
        return corrects.performed_at if Entry.Flag.FUTURE in corrects.flags else corrects.counts_at
    return given


def assets_named_in(entries: Iterable[Entry]) -> QuerySet[Asset]:
    """Those that any version of the entries names: a correction may take figures off one."""
    versions = (version for entry in entries for version in [entry, *entry.earlier_versions])
    named = {id_ for v in versions for id_ in (*v.asset_ids, *(v.typed_details.locks or []))}
    return Asset.objects.filter(id__in=named)


def make_correction(tx: JournalTransaction, entry: Entry, *, supervised: bool = True) -> None:
    """Make a draft the next version of the entry that it corrects."""
    old = entry.earlier_versions[0]
    if (old.kind, old.procedure, old.asset_id) != (entry.kind, entry.procedure, entry.asset_id):
        raise InputError.at("corrects", _("A correction keeps the asset and the procedure."))
    if not entry.remark.strip():
        raise InputError.at("remark", _("Give the reason for the correction."))
    replace_previous_version(entry)
    if supervised and not any(_is_supervisor(tx.rulebook, role) for role in entry.signers):
        entry.signers = list(dict.fromkeys([*entry.signers, *tx.second_signers]))


def add_second_signer(tx: JournalTransaction, order: Entry) -> None:
    """For an order that its author signs. The second person is whoever countersigns a repair."""
    roles = [*order.signers, *tx.second_signers, *tx.rulebook.actions[REPAIR].signers[1:]]
    order.signers = list(dict.fromkeys(roles))[: max(len(order.signers), 2)]


def replace_previous_version(successor: Entry) -> None:
    """Put the successor on the old entry's sheet, and stop that one awaiting signatures."""
    [old] = _with_state(id=successor.earlier_versions[0].id)
    if not old.is_latest:
        message = _("This entry is already corrected or rejected. Work from the latest one.")
        raise Refused("already_corrected", message)
    successor.sheet = old.sheet
    Pending.objects.filter(entry=old).delete()


def restore_previous_version(rejected: Entry) -> None:
    """The entry that a rejected correction would have replaced awaits its signatures again."""
    old = Entry.objects.with_state().get(id=rejected.earlier_versions[0].id)
    if old.state == Entry.State.LAPSED:
        Pending.objects.create(entry=old, role=old.signers[len(old.signatures.all())])


@prepared
def _with_state(id: int) -> QuerySet[Entry]:
    return Entry.objects.with_state().filter(id=id)


def later_versions(first: Entry) -> list[Entry]:
    """The entry and each correction in turn, with their state. Those rejected are left out."""
    versions = _with_state(id=first.id)
    while versions[-1].is_corrected:
        successors = Entry.objects.with_state().filter(corrects=versions[-1])
        versions.append(next(each for each in successors if each.state != Entry.State.REJECTED))
    return versions


def latest_version(entry: Entry) -> Entry | None:
    """The one to work from. None if the entry was rejected or is being annulled."""
    last = later_versions(entry)[-1]
    return None if last.kind == ANNULMENT or last.state == Entry.State.REJECTED else last


def counting_versions(first: Entry) -> tuple[list[Entry], list[Entry]]:
    """The version in force and the corrections that await signatures; and all the versions."""
    versions = later_versions(first)
    signed = [index for index, version in enumerate(versions) if version.is_fully_signed]
    if not signed or versions[signed[-1]].kind == ANNULMENT:
        return [], versions
    return [version for version in versions[signed[-1] :] if version.kind != ANNULMENT], versions


def _is_supervisor(rulebook: Rulebook, key: str) -> bool:
    role = rulebook.roles[key]
    supervising = all(Right.SUPERVISE in rulebook.posts[post].rights for post in role.posts)
    return supervising and role.right in (None, Right.SUPERVISE) and role.meaning != "performed"


def correction_url(entry: Entry, route: str, *more: str) -> str:
    """The form that made this entry, opened to correct it. Its route takes the asset's id first."""
    return reverse(route, args=[entry.asset_id, *more], query={"corrects": str(entry.uuid)})
