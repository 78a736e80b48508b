"""What does not block an asset, but must be said beside its "fit" or "ready"."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from inspections.database.queries import prepared
from inspections.deadlines.schedule import DeadlineStatus
from inspections.defects.models import Defect, UnjudgedCheck
from inspections.journal.details import CautionCause, EntryDetails, SignedCaution
from inspections.register.models import Asset
from inspections.rules.periods import State
from inspections.rules.rulebook import Rulebook


class Caution(NamedTuple):
    cause: CautionCause
    asset: Asset
    key: str  # of a period; or of a check, with its procedure
    procedure: str = ""


def caution_for(status: DeadlineStatus, now: datetime) -> Caution | None:
    due, period = status.due, status.period
    if due.state(now) == State.OVERDUE:
        cause = CautionCause.OVERDUE if due.done_at or due.due_at else CautionCause.NO_RECORD
    elif due.is_called:
        cause = CautionCause.DUE
    elif due.every is None and period.blocks:
        cause = CautionCause.WAIVED
    elif status.lacks_a_record:
        cause = CautionCause.NO_RECORD
    else:
        return None
    return Caution(cause, status.asset, status.key)


@prepared
def _unjudged(assets: list[int]) -> QuerySet[UnjudgedCheck, Any]:
    rows = UnjudgedCheck.objects.filter(asset__among=assets).order_by("id")
    return rows.values_list("asset", "procedure", "check_key")


def unjudged_cautions(assets: Mapping[int, Asset], rulebook: Rulebook) -> Iterator[Caution]:
    """The checks that have had a reading, and that still have no limit."""
    for asset, procedure, key in _unjudged(assets=list(assets)):
        if (procedure, key) in rulebook.unlimited_checks:
            yield Caution(CautionCause.NOT_JUDGED, assets[asset], key, procedure)


def by_topic(cautions: Iterable[Caution]) -> list[tuple[SignedCaution, list[Asset]]]:
    """The same caution on many assets, such as a train's wheelsets, as one. In a fixed order."""
    groups, order = defaultdict(list), list(CautionCause)
    for cause, asset, key, procedure in dict.fromkeys(cautions):
        groups[order.index(cause), asset.kind, procedure, key].append(asset)
    found = []
    for (rank, kind, procedure, key), assets in sorted(groups.items()):
        numbers = [asset.number for asset in assets]
        signed = SignedCaution(cause=order[rank], key=key, kind=kind, numbers=numbers)
        if procedure:
            signed.procedure = procedure
        found.append((signed, assets))
    return found


def as_signed(cautions: Iterable[Caution]) -> list[SignedCaution]:
    return [signed for signed, _assets in by_topic(cautions)]


def note_cautions(details: EntryDetails, cautions: Iterable[Caution]) -> None:
    """Put them under the entry's hash, so that its signatures cover them."""
    if signed := as_signed(cautions):
        details.cautions = signed


def note_defects(details: EntryDetails, still_open: Iterable[Defect]) -> None:
    if ids := [defect.id for defect in still_open]:
        details.defects = ids


def caution_keys(cautions: Iterable[Caution]) -> list[str]:
    """For the fingerprint of what a signer was shown."""
    return sorted({f"{c.cause} {c.asset.id} {c.procedure} {c.key}" for c in cautions})
