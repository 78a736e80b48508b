"""Work that other work makes owed: tests after turning, running-in after repair, signatures."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.deadlines.models import Completion
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.models import FollowUp
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Source


def owe_follow_ups(tx: JournalTransaction, entry: Entry, called_for: list[str]) -> None:
    """They are owed as soon as the work is recorded, since it was done even if unsigned."""
    spec = tx.rulebook.procedures[entry.procedure].spec
    owed = {key: spec.followed_by[key].after or "" for key in called_for}
    # A correction's signatures stand in for those of the entry that it corrects.
    if spec.blocks_until_signed and entry.signers and not entry.corrects:
        owed[entry.procedure] = ""
    asset = tx.asset_of(entry)
    if FollowUp.objects.bulk_create(
        FollowUp(asset=asset, entry=entry, procedure=key, after=after, since=entry.counts_at)
        for key, after in owed.items()
    ):
        tx.defer(settle_unmet, asset.id)


def owe_after_change(
    tx: JournalTransaction, whole: Asset, cause: Entry, since: datetime | None = None
) -> None:
    """Owe again the checks that a change to the asset undoes, such as a formation check."""
    since = since or tx.now
    for key in tx.rulebook.kinds[whole.kind].after_change:
        FollowUp.objects.create(asset=whole, entry=cause, procedure=key, since=since)
        tx.defer(settle_unmet, whole.id)


def owe_after_replacement(tx: JournalTransaction, whole: Asset, fitting: Entry) -> None:
    """Owe the checks that follow a change of one of its components, such as a brake trial."""
    component = tx.rulebook.kinds[whole.kind].components[tx.asset_of(fitting).kind]
    for key in component.after_replacement:
        FollowUp.objects.create(asset=whole, entry=fitting, procedure=key, since=tx.now)


def date_replacements(tx: JournalTransaction, fittings: list[Entry], moment: datetime) -> None:
    """The components turn out to have been changed at that moment, so checks since then count."""
    components = (each for kind in tx.rulebook.kinds.values() for each in kind.components.values())
    keys = {key for each in components for key in each.after_replacement}
    owed = FollowUp.objects.filter(entry__in=fittings, procedure__in=keys)
    if wholes := set(owed.values_list("asset", flat=True)):
        owed.update(since=moment)
        tx.defer(settle_unmet, *wholes)


def fresh_from(tx: JournalTransaction) -> datetime:
    return tx.now - timedelta(minutes=tx.rulebook.settings.fresh_minutes)


def owe_after_work(tx: JournalTransaction, cause: Entry, since: datetime) -> None:
    """Owe again the checks that a repair, a stop or a time out of use undoes."""
    asset = tx.asset_of(cause)
    kind = tx.rulebook.kinds.get(asset.kind)
    for key in kind.after_work if kind else []:
        FollowUp.objects.create(asset=asset, entry=cause, procedure=key, since=since)
        tx.defer(settle_unmet, asset.id)


def drop_replaced(successor: Entry) -> None:
    """Once a correction or annulment is signed, drop the follow-ups of the other versions."""
    earlier = successor.earlier_versions
    versions = Q(entry__in=earlier) | Q(entry__corrects__in=earlier)
    FollowUp.objects.filter(versions).exclude(entry=successor).delete()


def drop_repeated(rejected: Entry) -> None:
    """Drop a rejected correction's follow-ups where the entry that stands owes the same."""
    standing = FollowUp.objects.filter(entry__in=rejected.earlier_versions)
    FollowUp.objects.filter(entry=rejected, procedure__in=standing.values("procedure")).delete()


def note_signed(entry: Entry) -> None:
    FollowUp.objects.filter(entry=entry, procedure=entry.procedure).delete()


def settle_follow_ups(tx: JournalTransaction, assets: Iterable[int]) -> None:
    """Work out anew what meets each, so that order of arrival and annulment cannot matter."""
    own = FollowUp.objects.filter(asset__in=assets)
    is_still_met = Exists(
        Completion.objects.filter(entry=OuterRef("met_by"), asset=OuterRef("asset"))
    )
    in_doubt = own.filter(entry__in=own.filter(~is_still_met).values("entry"))
    _settle(tx, in_doubt.select_related("entry").order_by("id"))


def settle_unmet(tx: JournalTransaction, assets: Iterable[int]) -> None:
    """Quicker than `settle_follow_ups`, for when work was added and none was taken back."""
    _settle(tx, _with_some_unmet(assets=list(assets)))


@prepared
def _with_some_unmet(assets: list[int]) -> QuerySet[FollowUp]:
    own = FollowUp.objects.filter(asset__among=assets)
    return own.filter(entry__in=own.filter(met_by=None).values("entry")).order_by("id")


def _settle(tx: JournalTransaction, follow_ups: Iterable[FollowUp]) -> None:
    met_at: dict[tuple[int, str], datetime | None] = {}
    for owed in follow_ups:
        if owed.procedure not in tx.rulebook.procedures:
            continue  # the rulebook has dropped it, so what follows it does not wait for it
        since = met_at.get((owed.entry_id, owed.after), owed.since)
        done = _completions(tx.rulebook, owed, since).first() if since else None
        met_at[owed.entry_id, owed.procedure] = done.done_at if done else None
        if owed.met_by_id != (met_by := done.entry_id if done else None):
            owed.met_by_id = met_by
            owed.save(update_fields=["met_by"])


def _completions(rulebook: Rulebook, owed: FollowUp, since: datetime) -> QuerySet[Completion]:
    later = {"done_at__gte" if owed.is_signature else "done_at__gt": since}
    return Completion.objects.filter(
        asset=owed.asset_id,
        procedure__in=rulebook.counting_as(owed.procedure),
        entry__kind=INSPECTION,
        entry__refers_to=None,  # not imported
        **later,
    ).order_by("done_at", "id")


def would_meet_follow_up(entry: Entry, owed: FollowUp, rulebook: Rulebook) -> bool:
    """True if the entry will meet it once signed. The caller checks that the work passed."""
    is_later = entry.counts_at > owed.since
    return is_later and entry.procedure in rulebook.counting_as(owed.procedure)


def steps_before(entry: Entry) -> tuple[list[Entry], str]:
    """The work that this entry follows, and why it comes too early if it does."""
    lists = (procedure.spec.followed_by for procedure in entry.rulebook.procedures.values())
    if not any(entry.procedure in owed and owed[entry.procedure].after for owed in lists):
        return [], ""
    steps = list(FollowUp.objects.filter(asset=entry.asset_id).select_related("entry", "met_by"))
    versions = {version.id for version in entry.earlier_versions}
    own = [
        step
        for step in steps
        if step.after and step.procedure == entry.procedure and step.met_by_id in (None, *versions)
    ]
    if not own:
        return [], ""
    last = max(own, key=lambda step: (step.since, step.id))
    before = (s.met_by for s in steps if (s.entry_id, s.procedure) == (last.entry_id, last.after))
    previous = next(before, last.entry)
    if last.after not in entry.rulebook.procedures:
        previous = last.entry
    if previous is None or previous.counts_at >= entry.counts_at:
        message = _("This comes after “%(work)s”, which must be done and signed first.")
        return [], message % {"work": last.entry.rulebook.procedures[last.after].label}
    return list(dict.fromkeys([last.entry, previous])), ""


def source_of(owed: FollowUp) -> Source | None:
    rulebook = owed.entry.rulebook
    if owed.entry.kind == INSPECTION:
        rules = rulebook.procedures[owed.entry.procedure].spec.followed_by
    else:
        kind = rulebook.kinds.get(owed.asset.kind)
        rules = kind.after_change | kind.after_work if kind else {}
        for component in kind.components.values() if kind else ():
            rules = component.after_replacement | rules
    return rules[owed.procedure].source if owed.procedure in rules else None
