"""A part that leaves takes a hold with it, if a defect of its parent may lie in that part."""

from collections.abc import Callable, Iterable
from copy import copy
from datetime import datetime

from django.db.models import F, Q

from inspections.defects.models import Defect, Hold
from inspections.journal.models import Entry, Placement
from inspections.journal.models.entries import REMOVAL
from inspections.journal.placements import as_it_stood, since_removed
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict


def hold_if_suspect(tx: JournalTransaction, removal: Entry, whole: Asset) -> None:
    """As for a car that is taken out of a train after a failed brake test."""
    rulebook, above = tx.rulebook, [whole, *whole.parents()]
    if (part := tx.asset_of(removal)).kind in rulebook.kinds[whole.kind].components:
        found = Defect.objects.filter(asset__in=above, closed_by=None).order_by("id")
        if defects := [each.id for each in found if _may_lie_in(rulebook, each, part.kind)]:
            Hold.objects.create(asset=part, entry=removal, defects=defects)
        return
    holds = list(Hold.objects.filter(asset__in=above, lifted_by=None))
    inherited = [id_ for hold in holds for id_ in hold.defects]
    open_above = Defect.objects.filter(Q(asset__in=above, closed_by=None) | Q(id__in=inherited))
    defects = [
        defect.id
        for defect in open_above.order_by("id")
        if _may_lie_in_parts(rulebook, defect, whole)
    ]
    is_held = any(h.asset_id == whole.id and _is_shared(rulebook, h.family, whole) for h in holds)
    if defects or is_held:
        Hold.objects.create(asset=tx.asset_of(removal), entry=removal, defects=defects)


def hold_parts_that_left(
    tx: JournalTransaction,
    cause: Defect | Hold,
    since: datetime,
    is_cleared: Callable[[int], bool] = lambda _part: False,
) -> None:
    """If a part is moved to another train before the finding is entered, it is held too."""
    rulebook, asset = tx.rulebook, tx.assets[cause.asset_id or 0]
    if not rulebook.kinds[asset.kind].parts:
        return
    wholes = [asset] if _is_shared(rulebook, cause.family, asset) else []
    if isinstance(cause, Defect) and _holder_kinds(rulebook, cause):
        members = as_it_stood(asset, since).with_parts()
        wholes += [each for each in members if each.kind in _holder_kinds(rulebook, cause)]
    removals = [
        placement.removed_by
        for whole in wholes
        for placement in since_removed(whole, since)
        .filter(removed_by__kind=REMOVAL)
        .exclude(part__kind__in=list(rulebook.kinds[whole.kind].components))
        .select_related("removed_by")
        if placement.removed_by and not is_cleared(placement.part_id)
    ]
    if isinstance(cause, Defect):
        removals += _suspect_components(rulebook, cause, asset, since)
    tx.include(Asset.objects.filter(id__in=[removal.asset_id for removal in removals]))
    for removal in removals:
        hold = Hold.objects.filter(entry=removal).first() or Hold(
            entry=removal, asset_id=removal.asset_id
        )
        kept = hold.defects if hold.lifted_by_id is None else []
        hold.defects = sorted({*kept, cause.id} if isinstance(cause, Defect) else kept)
        hold.lifted_by = None
        hold.save()
    tx.announce_failures(removals)


def _suspect_components(
    rulebook: Rulebook, defect: Defect, asset: Asset, since: datetime
) -> list[Entry]:
    """The removals of those that were in the asset, or in one of its cars, at that moment."""
    kinds = {key for kind in rulebook.kinds.values() for key in kind.components}
    if not (suspect := [key for key in kinds if _may_lie_in(rulebook, defect, key)]):
        return []
    then = Placement.objects.at(since)
    within = Q(parent=asset) | Q(parent__in=then.filter(parent=asset).values("part"))
    gone = then.filter(within, part__kind__in=suspect, removed_by__kind=REMOVAL)
    gone = gone.exclude(part__parent=F("parent")).select_related("removed_by")
    return [each.removed_by for each in gone if each.removed_by]


def _may_lie_in(rulebook: Rulebook, defect: Defect, component: str) -> bool:
    """By the rulebook's systems. An unfit fault in someone's own words may lie in anything."""
    if not defect.check_key:
        return defect.severity == Verdict.UNFIT
    systems = rulebook.contents.systems.values()
    return any(component in each.of_kinds and defect.check_key in each.faults for each in systems)


def _is_shared(rulebook: Rulebook, family: str, whole: Asset) -> bool:
    kind = rulebook.kinds[whole.kind]
    # What a formation check found is about the formation, which is what is changing.
    return kind.parts_share_blocks and family not in kind.after_change


def _holder_kinds(rulebook: Rulebook, defect: Defect) -> Iterable[str]:
    """For a fault of one part, such as a seized wheelset: the kinds that hold such parts."""
    procedure = rulebook.procedures.get(defect.family)
    fault = procedure and procedure.spec.faults.get(defect.check_key)
    return procedure.spec.kinds if procedure and fault and fault.part_at else []


def _may_lie_in_parts(rulebook: Rulebook, defect: Defect, whole: Asset) -> bool:
    is_own = defect.asset_id == whole.id and _is_shared(rulebook, defect.family, whole)
    return is_own or whole.kind in _holder_kinds(rulebook, defect)


def as_if_on(defect: Defect, asset: int | None) -> Defect:
    """A copy, to judge a retest of the train in which the part now stands. Never save it."""
    moved = copy(defect)
    moved.asset_id = asset or 0
    return moved


def lift_if_gone_before(removals: Iterable[Entry], moment: datetime, move: Entry) -> None:
    """The parts turn out to have left at that moment, so what was found later is not theirs."""
    for hold in Hold.objects.filter(entry__in=removals, lifted_by=None):
        left = Placement.objects.filter(removed_by=hold.entry_id).values("parent")
        held = Hold.objects.filter(asset__in=left, lifted_by=None, entry__performed_at__lte=moment)
        found = Defect.objects.filter(id__in=hold.defects, found_at__lte=moment)
        if not (held.exists() or found.exists()):
            hold.lifted_by = move
            hold.save()
