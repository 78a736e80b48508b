"""The stretches of a track on which a check is overdue, due after an event, or never made."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from inspections.deadlines.stretches import overdue_stretches, unmet_calls
from inspections.journal.details import CautionCause
from inspections.readiness.cautions import Caution
from inspections.register.models import Asset, Metro
from inspections.rules.spans import Span, merged
from track.situation import Situation


@dataclass(frozen=True)
class Owed:
    period: str
    state: CautionCause
    spans: list[Span]


def owed_on(tracks: Sequence[Asset], metro: Metro, now: datetime) -> dict[int, list[Owed]]:
    found: dict[int, list[Owed]] = defaultdict(list)
    for (track, period), spans in overdue_stretches(tracks, metro, now).items():
        is_set = metro.rulebook.periods[period].is_set
        state = CautionCause.OVERDUE if is_set else CautionCause.NO_RECORD
        found[track] += [Owed(period, state, spans)] if spans else []
    called: dict[tuple[int, str], list[Span]] = defaultdict(list)
    for call, spans in unmet_calls(tracks, metro.rulebook):
        called[call.asset_id, call.period] += spans
    for (track, period), spans in called.items():
        found[track].append(Owed(period, CautionCause.DUE, merged(spans)))
    return found


def cautions_along(situation: Situation, owed: list[Owed]) -> Iterator[tuple[Span, Caution]]:
    """The track's own checks count only where they are owed, and not all along it."""
    track, by_stretch = situation.track, {each.period for each in owed}
    for each in owed:
        caution = Caution(each.state, track, each.period)
        yield from ((situation.within(span), caution) for span in each.spans)
    for span, caution in situation.cautions:
        if caution.asset != track or caution.procedure or caution.key not in by_stretch:
            yield span, caution
