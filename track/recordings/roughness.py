"""The worker measures each run's roughness, once the run lies over those before it."""

import logging
from typing import TYPE_CHECKING, Any

from inspections.database.jobs import DATABASE_TROUBLE
from inspections.journal.models import Entry
from inspections.rules.spans import Span, millimetres
from track.models import Recording, Roughness
from track.recordings.labels import Shown
from track.recordings.uploading import valid_recordings

if TYPE_CHECKING:
    from track.recordings.drift import Shifts

logger = logging.getLogger(__name__)
TRIED = 3  # earlier runs, as references


def measure_next() -> bool:
    """False if no run waits. The oldest goes first, since the later ones are laid over it."""
    entered = Recording.objects.filter(state=Recording.State.DONE).defer("report")
    waiting = entered.exclude(id__in=Roughness.objects.values("recording"))
    if (recording := waiting.order_by("id").first()) is None:
        return False
    try:
        found = _measured(recording)
    except DATABASE_TROUBLE:
        raise  # the next sweep measures it
    except Exception:  # a damaged picture must not hold up the runs behind it
        logger.exception("The roughness of recording %s was not measured", recording.uuid)
        found = {"shifts": [], "sections": []}
    Roughness.objects.get_or_create(recording=recording, defaults=found)
    return True


def _shown(recording: Recording) -> Shown:
    assert recording.entry is not None
    return Shown(recording, recording.entry)


def _measured(recording: Recording) -> dict[str, Any]:
    import numpy as np

    from track.recordings.columns import MEASURED
    from track.recordings.signals import spread_by_section

    if (traces := (shown := _shown(recording)).traces) is None:
        return {"shifts": [], "sections": []}
    shifts = _shifts(shown)
    distance, found = shifts.of(traces.distance), dict[Span, dict[str, float]]()
    sections = shown.locator.sections_for_spread(Span(int(distance[0]), int(distance[-1])))
    for name in (each for each in MEASURED if each in traces.channels):
        values = traces.channels[name].astype(np.float64)
        for doubt in (each for each in shown.report.doubts if each.channel == name):
            values[(traces.distance >= doubt.span.start) & (traces.distance <= doubt.span.end)] = (
                np.nan
            )
        for span, spread, is_read in spread_by_section(distance, values, sections):
            if is_read:
                found.setdefault(span, {})[name] = round(spread, 3)
    return {
        "shifts": list(zip(shifts.at, shifts.by, strict=True)),
        "sections": [[*span, found[span]] for span in sorted(found)],
    }


def _shifts(shown: Shown) -> "Shifts":
    """Onto the latest run that it matches. With none, its own odometer stands."""
    from track.recordings.drift import Shifts, follow

    settings, recording = shown.entry.rulebook.settings, shown.recording
    reach, gap = millimetres(settings.align_within_m), millimetres(settings.longest_gap_m)
    others = valid_recordings(Recording.objects.filter(track=recording.track_id))
    others = others.filter(
        entry__in=Entry.objects.meeting(shown.report.span).filter(asset=recording.track_id)
    )
    measured = Roughness.objects.filter(recording__in=others).select_related("recording__entry")
    for each in measured.defer("recording__report").order_by("-recording__measured_at")[:TRIED]:
        if shown.traces and (reference := _shown(each.recording).traces):
            own = Shifts([at for at, _by in each.shifts], [by for _at, by in each.shifts])
            if found := follow(shown.traces, own.moved(reference), reach=reach, gap=gap):
                return found
    return Shifts([], [])
