"""The worker's part: read the next file, and enter it or say what is wrong with it."""

import hashlib
import logging
import shutil
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from inspections.database.held_rows import comes_free
from inspections.database.jobs import DATABASE_TROUBLE, claim, put_off
from inspections.errors import Refused
from inspections.register.models import Metro
from inspections.tables.errors import TableError
from inspections.tables.logs import Log, find_log
from track.locator import TrackLocator
from track.models import Recording
from track.recordings.columns import EXPECTED_TEXT, Columns, WhichRun
from track.recordings.entries import LimitsMoved, enter_recording

logger = logging.getLogger(__name__)
LONGEST = timedelta(minutes=15)  # after this, the worker that claimed it is taken for dead
ATTEMPTS = 3  # so that a file which kills its worker does not do so for ever
UNANSWERED = timedelta(days=7)
READING, JUDGING = 60, 35  # their shares of the progress bar
Clock = Callable[[], datetime]


def process_next(*, clock: Clock) -> None:
    now, rows = clock(), Recording.objects.defer("report").order_by("id")
    kept = Q(state=Recording.State.ASKING) | Q(state=Recording.State.FAILED, preview__isnull=False)
    for stale in rows.filter(kept, next_attempt_at__lt=now - UNANSWERED):
        with translation.override(stale.language):
            stale.preview, is_asked = None, stale.state == Recording.State.ASKING
            _stop(
                stale,
                _("Nobody answered for it. Upload it again.") if is_asked else stale.problem,
                now,
            )
    waiting = rows.filter(state=Recording.State.WAITING, next_attempt_at__lte=now)
    recording = next((each for each in waiting if comes_free(each.track.unit)), None)
    if recording is None or not claim(recording, until=now + LONGEST, counted_in="attempts"):
        return
    try:
        zone = Metro.objects.get().time_zone
        with translation.override(recording.language), timezone.override(zone):
            if recording.attempts >= ATTEMPTS:
                _stop(recording, _("It could not be processed. Tell your administrator."), now)
            else:
                _attempt(recording, clock)
    except DATABASE_TROUBLE as trouble:
        put_off(recording, trouble, now=clock(), counted_in="attempts")


def _attempt(recording: Recording, clock: Clock) -> None:
    try:
        _process(recording, clock)
    except TableError as error:
        if isinstance(error, WhichRun) and recording.preview:
            recording.preview["runs"] = error.count
        _stop(recording, str(error), clock(), ask=error.setting in ("encoding", "sheet", "columns"))
    except Refused as refused:
        _stop(recording, refused.message, clock())
    except LimitsMoved:
        _update(recording, next_attempt_at=clock(), attempts=recording.attempts)
    except DATABASE_TROUBLE:
        raise
    except Exception:  # the file is kept, and tried again
        logger.exception("Recording %s was not processed", recording.uuid)
        _update(recording, next_attempt_at=clock() + timedelta(seconds=20))


def _update(recording: Recording, **values: Any) -> int:
    return Recording.objects.filter(id=recording.id, entry=None).update(**values)


def _stop(recording: Recording, problem: str, now: datetime, *, ask: bool = False) -> None:
    """A refused file that could be opened is kept, so that other columns can be tried on it."""
    state, preview = Recording.State.ASKING if ask else Recording.State.FAILED, recording.preview
    stopped = _update(recording, state=state, problem=problem, preview=preview, next_attempt_at=now)
    if stopped and not (ask or preview):
        shutil.rmtree(recording.folder, ignore_errors=True)


def open_log(recording: Recording) -> tuple[Log, int]:
    """The recording's file as a log, and about how many rows it has."""
    content = recording.original.read_bytes()
    if hashlib.sha256(content).hexdigest() != recording.sha256:
        raise TableError(_("The stored file has been altered. Tell your administrator."))
    log = find_log(
        content,
        encoding=recording.encoding or None,
        sheet=recording.sheet or None,
        expected_text=EXPECTED_TEXT,
        is_on_record=recording.entry_id is not None,
    )
    return log, content.count(b"\n") + 1 if log.grid.lines else len(content) // 20


def _process(recording: Recording, clock: Clock) -> None:
    from track.recordings.analysis import analyse
    from track.recordings.samples import read_samples

    log, rows = open_log(recording)
    recording.preview = {"headings": log.headings, "rows": log.preview()}
    if recording.columns is None:
        return _stop(recording, "", clock(), ask=True)
    if not (columns := Columns(**recording.columns)).suits(log.headings):
        raise TableError(
            _("Its columns are not those of the instrument’s profile."), setting="columns"
        )
    locator, told_at = (
        TrackLocator.of(recording.track, Metro.objects.get().rulebook),
        time.monotonic(),
    )

    def tell(percent: float) -> None:
        nonlocal told_at
        if time.monotonic() > told_at + 0.5:
            _update(recording, percent=int(percent), next_attempt_at=clock() + LONGEST)
            told_at = time.monotonic()

    samples = read_samples(
        log, columns, locator, lambda row: tell(READING * min(row / rows, 1)), recording.run
    )
    del log  # it holds the whole file
    report, traces = analyse(samples, locator, lambda share: tell(READING + JUDGING * share))
    traces.save(recording.traces)
    enter_recording(
        recording=recording,
        report=report,
        locator=locator,
        now=clock(),
        before_zero=samples.before_zero,
    )
    return None
