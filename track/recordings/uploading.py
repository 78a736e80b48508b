"""Take a recording's file, and the answers that its reading needs. The worker does the rest."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.files import printable_name, writing_file
from inspections.journal.models import Signature
from inspections.register.access import access_of, in_scope
from inspections.register.dates import time_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Instrument, Person
from inspections.rules.errors import InputError
from inspections.rules.language import current_language
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.tables.encodings import declared_encoding
from inspections.tables.errors import TableError
from inspections.tables.limits import MEGABYTE
from inspections.tables.reading import most_bytes
from track.design import GEOMETRY
from track.events import require_past
from track.layout_changes import require_track
from track.models import Profile, Recording
from track.recordings.columns import ALL_RUNS, ASK, choose_columns

RECORDER = "track_recorder"
MOST_BYTES = 250 * MEGABYTE


def valid_recordings(recordings: QuerySet[Recording]) -> QuerySet[Recording]:
    """The recordings that are in the journal, and neither annulled nor rejected."""
    entered = recordings.filter(state=Recording.State.DONE, entry__corrections=None)
    return entered.exclude(entry__signatures__meaning=Signature.Meaning.REJECTED)


def upload_recording(
    *,
    id: UUID,
    track: Asset,
    instrument: Instrument,
    file: Any,
    author: Person,
    now: datetime,
    measured_at: datetime | None = None,
    encoding: str = "",
    sheet: str = "",
    choose_columns: bool = False,
    remark: str = "",
    run: str = "",
    in_place_of: Recording | None = None,
) -> Recording:
    """`file` is one of Django's: it has `name`, `size` and `chunks()`.

    It is read as `in_place_of` was, if that is given: a refused file that this one mends.
    """
    access = access_of(author, now)
    require_track(track)
    access.require(Right.RECORD, track)
    require_past("measured_at", measured_at, now)
    _require_encoding(encoding)
    _require_run(run)
    if GEOMETRY not in access.rulebook.procedures:
        raise InputError.at("", _("Unknown name “%(key)s”.") % {"key": GEOMETRY})
    if not in_scope(Instrument.objects.filter(id=instrument.id, kind=RECORDER), access).exists():
        raise InputError.at("instrument", _("Your unit has no such instrument."))
    if file.size > (most := most_bytes(next(iter(file.chunks()), b""), of_text=MOST_BYTES)):
        message = _("The file is larger than %(n)s MB.") % {"n": most // MEGABYTE}
        raise InputError.at("file", message)
    recording = Recording(uuid=id, track=track, instrument=instrument, author=author, run=run)
    recording.sha256 = _digest(file.chunks())
    if first := _retried(recording):
        return first
    if problem := entered_before(recording, access.rulebook, may_yet_choose=run == ASK):
        raise InputError.at("file", problem)
    profile = None if choose_columns else Profile.objects.filter(instrument=instrument).first()
    given = {
        "columns": profile and profile.columns,
        "encoding": encoding or (profile.encoding if profile else ""),
        "file_name": printable_name(file.name),
        "measured_at": measured_at or now,
        "is_undated": measured_at is None,
    }
    if in_place_of and in_place_of.columns and not choose_columns:
        given |= {"columns": in_place_of.columns, "encoding": encoding or in_place_of.encoding}
    given |= {"sheet": sheet, "run": run, "remark": remark, "language": current_language()}
    given |= {"track": track, "instrument": instrument, "author": author}
    given |= {"sha256": recording.sha256, "uploaded_at": now, "next_attempt_at": now}
    with writing_file(recording.original) as stream:
        stream.writelines(file.chunks())
    saved, is_new = Recording.objects.get_or_create(uuid=id, defaults=given)
    return saved if is_new else _retried(recording) or saved


def _digest(chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()


def _retried(draft: Recording) -> Recording | None:
    first = Recording.objects.filter(uuid=draft.uuid).first()
    names = ("track_id", "instrument_id", "author_id", "sha256")
    if first and any(getattr(first, name) != getattr(draft, name) for name in names):
        raise Refused("conflict", _("Another file was uploaded under this id."))
    return first


def entered_before(
    recording: Recording, rulebook: Rulebook, *, may_yet_choose: bool = False
) -> str:
    """A message if this file is already in the journal.

    Sent again, it would meet a new deadline.
    """
    same = valid_recordings(Recording.objects.defer("report").filter(sha256=recording.sha256))
    if may_yet_choose or recording.run.isdecimal():  # its other runs may be of other tracks
        same = same.filter(Q(run__in=["", ASK, ALL_RUNS]) | Q(run=recording.run))
    if (earlier := same.exclude(uuid=recording.uuid).first()) is None:
        return ""
    words = {"track": asset_label(rulebook, earlier.track), "time": time_text(earlier.measured_at)}
    return _("This very file is already in the journal: %(track)s, %(time)s.") % words


def _require_run(run: str) -> None:
    if not re.fullmatch(f"|{ALL_RUNS}|{ASK}|[1-9][0-9]?", run):
        raise InputError.at("run", _("Choose a run by its number, or all of them."))


def _require_encoding(name: str) -> None:
    try:
        declared_encoding(b"", name)
    except TableError as error:
        raise InputError.at("encoding", str(error)) from None


def settle_format(
    *, recording: Recording, author: Person, now: datetime, encoding: str = "", sheet: str = ""
) -> Recording:
    _require_encoding(encoding)
    with transaction.atomic():
        recording = _asking(recording, author, now)
        recording.encoding, recording.sheet, recording.preview = encoding, sheet, None
        return _queue(recording, now)


def settle_columns(
    *, recording: Recording, author: Person, now: datetime, run: str = "", **typed: Any
) -> Recording:
    """They become the instrument's profile once the file has been read with them."""
    with transaction.atomic():
        recording = _asking(recording, author, now)
        if recording.preview is None:
            raise Refused("unread", _("Settle the file’s encoding or sheet first."))
        _require_run(run)
        recording.run = run or recording.run
        recording.columns = asdict(choose_columns(typed, recording.preview["headings"]))
        return _queue(recording, now)


def _asking(recording: Recording, author: Person, now: datetime) -> Recording:
    access_of(author, now).require(Right.RECORD, recording.track)
    if recording.author_id != author.id:  # the entry will be in their name
        raise Forbidden("forbidden", _("Only the person who uploaded this file can answer for it."))
    recording = Recording.objects.select_for_update(no_key=True).get(id=recording.id)
    if not recording.may_be_answered:
        raise Refused("not_asking", _("This recording awaits no answer."))
    return recording


def _queue(recording: Recording, now: datetime) -> Recording:
    recording.state, recording.problem = Recording.State.WAITING, ""
    recording.percent, recording.attempts, recording.next_attempt_at = 0, 0, now
    recording.save()
    return recording
