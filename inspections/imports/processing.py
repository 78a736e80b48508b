"""The worker's part: read a file, check it, apply it."""

import fcntl
import json
import logging
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import datetime, timedelta

from django.db import InterfaceError, OperationalError
from django.db.models import F
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.files import writing_file
from inspections.imports.importers import Importer
from inspections.imports.models import Import
from inspections.imports.reading import guess_columns, preview_of, records_of, table_of
from inspections.imports.uploading import importer_for
from inspections.register.access import access_of
from inspections.rules.errors import InputError
from inspections.tables.errors import TableError

logger = logging.getLogger(__name__)
State = Import.State
ATTEMPTS = 3  # so that a file which kills its worker does not do so for ever
SHOWN = 100
UNAPPLIED_KEPT = timedelta(days=14)


def process_next(*, now: datetime) -> None:
    for stale in Import.objects.filter(
        uploaded_at__lt=now - UNAPPLIED_KEPT, state__in=[State.MAPPING, State.CHECKED]
    ):
        shutil.rmtree(stale.folder, ignore_errors=True)
        stale.delete()
    for job in Import.objects.filter(state__in=Import.BUSY).order_by("id"):
        if process(job, now=now):
            return


def process(job: Import, *, now: datetime, wait: bool = False) -> bool:
    """False if another process has it."""
    with _claimed(job, wait) as is_ours:
        job.refresh_from_db()
        if not is_ours or not job.is_busy:
            return False
        row, access = Import.objects.filter(id=job.id, state=job.state), access_of(job.author, now)
        row.update(attempts=F("attempts") + 1)
        with translation.override(job.language), timezone.override(access.metro.time_zone):
            try:
                if job.attempts >= ATTEMPTS:
                    raise TableError(_("It could not be processed. Tell your administrator."))
                importer = importer_for(job, access)
                access.require(importer.right, job.unit)
                row.update(**(_read if job.state == State.READING else _carry_out)(importer))
            except (TableError, InputError, Refused) as error:
                unread = {"preview": None} if job.state == State.READING else {}
                row.update(state=State.MAPPING, problem=str(error), summary=None, **unread)
            except (OperationalError, InterfaceError):
                raise  # the next sweep tries again
            except Exception:
                logger.exception("Import %s was not processed", job.uuid)
        return True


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


def _read(importer: Importer) -> dict[str, object]:
    job = importer.job
    job.preview = preview_of(table_of(importer))
    guess_columns(importer)
    return {
        "state": State.MAPPING,
        "preview": job.preview,
        "columns": job.columns,
        "fixed": job.fixed,
    }


def _carry_out(importer: Importer) -> dict[str, object]:
    """Once the file is applied, its state has moved on and these values change nothing."""
    job, bad, problems = importer.job, 0, list[dict[str, object]]()
    records = records_of(importer, table_of(importer), _progress_of(job))
    with writing_file(job.bad_rows) as bad_rows:
        for record in importer.carry_out(records, apply=job.state == State.APPLYING):
            bad += len(record.rows)
            found = [asdict(problem) for problem in record.problems]
            problems += found[: max(SHOWN - len(problems), 0)]
            bad_rows.write(json.dumps([record.rows, found]).encode() + b"\n")
    return {
        "state": State.CHECKED,
        "summary": {**vars(importer.summary), "bad": bad, "problems": problems},
    }


def _progress_of(job: Import) -> Callable[[int], None]:
    shown = 0

    def report(percent: int) -> None:
        nonlocal shown
        if percent > shown:
            shown = percent
            job.progress_file.write_text(str(percent))

    return report
