"""The worker's part: read a file, check it, apply it, take it back."""

import fcntl
import json
import logging
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from time import monotonic
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from inspections.database.held_rows import comes_free
from inspections.database.jobs import DATABASE_TROUBLE
from inspections.errors import Refused
from inspections.files import writing_file
from inspections.imports.importers import Importer
from inspections.imports.mappings import read_anew
from inspections.imports.models import Import
from inspections.imports.reading import records_of, table_of
from inspections.imports.taking_back import take_back
from inspections.imports.tries import Tries
from inspections.imports.uploading import importer_for
from inspections.register.access import Access, access_of
from inspections.rules.errors import InputError
from inspections.tables.errors import TableError
from inspections.tables.flat import FlatTable

logger = logging.getLogger(__name__)
State = Import.State
ATTEMPTS = 3  # so that a file which kills its worker does not do so for ever
MOST_PUT_OFF = 30  # while the database is busy; then its person is told
SHOWN = 100
UNAPPLIED_KEPT = timedelta(days=14)


def process_next(*, now: datetime) -> None:
    for stale in Import.objects.filter(
        uploaded_at__lt=now - UNAPPLIED_KEPT, state__in=[State.MAPPING, State.CHECKED]
    ):
        stale.delete()
        shutil.rmtree(stale.folder, ignore_errors=True)
    for job in Import.objects.filter(state__in=Import.BUSY).order_by("id"):
        if Tries.of(job).not_before > now.timestamp() or _is_put_off_by_its_unit(job, now):
            continue
        if process(job, now=now):
            return


def _is_put_off_by_its_unit(job: Import, now: datetime) -> bool:
    """So that it takes up no worker while its unit is held. The last try says why it stops."""
    if job.state not in (State.APPLYING, State.TAKING_BACK):
        return False
    with _claimed(job, False) as is_ours:
        tries = Tries.of(job)
        if not is_ours or tries.put_off >= MOST_PUT_OFF or comes_free(job.unit, within_ms=2000):
            return False
        tries.put_off_at(now).save(job)
        return True


def process(job: Import, *, now: datetime, wait: bool = False) -> bool:
    """False if another process has it."""
    with _claimed(job, wait) as is_ours:
        job.refresh_from_db()
        if not is_ours or not job.is_busy:
            return False
        tries, started = Tries.of(job), monotonic()
        replace(tries, begun=tries.begun + 1).save(job)
        try:
            _try(job, tries, now)
        except DATABASE_TROUBLE as error:
            logger.warning("Import %s is put off: %s", job.uuid, error)
            tries.put_off_at(now + timedelta(seconds=monotonic() - started)).save(job)
        except Exception:
            logger.exception("Import %s was not processed", job.uuid)
        else:
            job.tries_file.unlink()
        return True


def _try(job: Import, tries: Tries, now: datetime) -> None:
    """Take the import to the end of its present stage."""
    row = Import.objects.filter(id=job.id, state=job.state)
    is_undoing = job.state == State.TAKING_BACK
    access = access_of((job.taken_back_by if is_undoing else None) or job.author, now)
    language = (is_undoing and access.person.language) or job.language
    with translation.override(language), timezone.override(access.metro.time_zone):
        try:
            if tries.begun >= ATTEMPTS:
                raise TableError(_("It could not be processed. Tell your administrator."))
            if tries.put_off >= MOST_PUT_OFF:
                message = _(
                    "The database stayed busy, so this was not finished. That is no fault of the "
                    "file. Try again, and tell your administrator if it happens again."
                )
                raise Refused("busy", message)
            row.update(**_take_back(job, access) if is_undoing else _go_on(job, access))
        except (TableError, InputError, Refused) as error:
            job.refusal = error
            row.update(problem=str(error), **_after_refusal(job))


def _after_refusal(job: Import) -> dict[str, object]:
    if job.state == State.TAKING_BACK:
        return {"state": job.effects["state"], "taken_back_by": None, "taken_back_at": None}
    if _has_written(job):
        return {"state": State.STOPPED}
    unread = {"preview": None} if job.state == State.READING else {}
    return {"state": State.MAPPING, "summary": None, **unread}


def _has_written(job: Import) -> bool:
    job.refresh_from_db(fields=["effects"])
    return bool(job.effects.get("entries") or job.effects.get("changes"))


@contextmanager
def _claimed(job: Import, wait: bool) -> Iterator[bool]:
    """Claim the import by a lock on a file, which the system frees as soon as a worker dies."""
    job.folder.mkdir(parents=True, exist_ok=True)
    with (job.folder / "lock.part").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            yield False
        else:
            yield True


def _take_back(job: Import, access: Access) -> dict[str, object]:
    take_back(job, access, _progress_of(job, 0, 100))
    return {"state": State.TAKEN_BACK, "taken_back_at": access.now}


def _go_on(job: Import, access: Access) -> dict[str, object]:
    """Once the file is applied, its state has moved on and these values change nothing."""
    importer = importer_for(job, access)
    access.require(importer.right, job.unit)
    if job.state == State.READING:
        read_anew(importer)
        chosen = {"preview": job.preview, "columns": job.columns, "fixed": job.fixed}
        return {"state": State.MAPPING, **chosen}
    table, apply = table_of(importer), job.state == State.APPLYING
    if apply and not importer.checks_as_it_applies:
        # The records may have moved since the check, and a bad row must keep the whole file out.
        summary = _carry_out(importer, table, apply=False, percents=(0, 40))
        if not summary["bad"] and importer.is_as_confirmed:
            later = importer_for(job, importer.access)
            summary = _carry_out(later, table, apply=True, percents=(40, 100))
    else:
        summary = _carry_out(importer, table, apply=apply, percents=(0, 100))
    if apply and _has_written(job):
        return {"state": State.STOPPED, "summary": summary}
    return {"state": State.CHECKED, "summary": summary | {"is_checked_again": apply}}


def _carry_out(
    importer: Importer, table: FlatTable, *, apply: bool, percents: tuple[int, int]
) -> dict[str, Any]:
    job, bad, problems = importer.job, 0, list[dict[str, Any]]()
    start, end = percents
    read = start + (end - start) * (80 if importer.checks_as_it_applies else 5) // 100
    records = records_of(importer, table, _progress_of(job, start, read))
    with writing_file(job.bad_rows) as bad_rows:
        for record in importer.carry_out(
            records, apply=apply, progress=_progress_of(job, read, end)
        ):
            bad += len(record.rows)
            found = [asdict(problem) for problem in record.problems]
            problems += found[: max(SHOWN - len(problems), 0)]
            bad_rows.write(json.dumps([record.rows, found]).encode() + b"\n")
    if not any(problem["where"] for problem in problems):
        problems.sort(key=lambda problem: problem["row"])
    return importer.summary.stored() | {"bad": bad, "problems": problems}


def _progress_of(job: Import, start: int, end: int) -> Callable[[float], None]:
    shown = start

    def report(share: float) -> None:
        nonlocal shown
        if (percent := start + int(share * (end - start))) > shown:
            shown = percent
            job.progress_file.write_text(str(percent))

    return report
