"""The folders, keys, fonts and clock of this machine."""

import os
import shutil
import stat
import subprocess
import tempfile
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

from inspections.acts.models import ActFile
from inspections.acts.pdf.diagnosis import printing_problem
from inspections.acts.rendering import stored_pdf
from inspections.audit.checkpoints import newest_checkpoint, own_checkpoints, public_key
from inspections.audit.storage import state_of_folder, storage_state
from inspections.hashing import named_key
from inspections.journal.models import Entry
from inspections.keys import MissingKey, read_key
from metro.doctor.findings import Findings, explained, fine, problem, warning
from metro.management.base import LOST_CHECKPOINT_KEY, LOST_SECRET_KEY

MOST_SKEW = timedelta(seconds=30)
SET_THE_CLOCK = "Set the clock, and keep it in step by NTP: `timedatectl set-ntp true`."


def check_folder() -> Findings:
    folder, state = settings.DATA_DIR, storage_state()
    if state == "missing":
        remedy = "Mount it, or correct METRO_DATA_DIR. For a new metro, run `metro init`."
        yield problem(f"{folder} is missing or empty", remedy)
    elif state == "hanging":
        yield problem(f"{folder} does not answer", "Check its disk, or its file server.")
    elif state == "unwritable":
        remedy = "Mount it for writing, and give it all to the user that runs the metro (chown -R)."
        yield problem(f"{folder} cannot be written to", remedy)
    else:
        if (found := folder.stat()).st_uid != os.geteuid():
            remedy = "Run `metro` as that user, or the services cannot read what it writes."
            yield warning(f"{folder} belongs to another user", remedy)
        if found.st_mode & stat.S_IRWXO:
            yield warning(f"any user can look into {folder}", f"chmod 700 {folder}")
        yield fine(f"{folder} takes a file")


def check_files() -> Findings:
    newest = ActFile.objects.order_by("-pk").first()
    if newest and stored_pdf(newest) is None:
        remedy = "Every machine must mount the same METRO_DATA_DIR. `metro verify` says more."
        yield problem(f"the newest act, {newest.name}, is not in {settings.MEDIA_ROOT}", remedy)
    yield fine("the newest act is there" if newest else "no act has been printed yet")


def check_space() -> Findings:
    free = []
    for folder in (settings.DATA_DIR, settings.BACKUP_DIR, Path(tempfile.gettempdir())):
        if folder.is_dir():
            free.append(f"{shutil.disk_usage(folder).free / 1e9:.1f} GB free in {folder}")
            if state_of_folder(folder) in ("low", "full"):
                remedy = "Enlarge that disk, or move old backups off it. Delete nothing in files/."
                yield problem(f"only {free[-1]}", remedy)
    yield fine("; ".join(free))


def check_keys() -> Findings:
    remedies = {settings.CHECKPOINT_KEY: LOST_CHECKPOINT_KEY}
    if not os.environ.get("METRO_SECRET_KEY"):
        remedies[settings.SECRET_KEY_FILE] = LOST_SECRET_KEY
    for path, remedy in remedies.items():
        try:
            read_key(path)
        except MissingKey as missing:
            yield problem(str(missing), remedy)
        else:
            if path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
                yield warning(f"other users can read {path}", f"chmod 600 {path}")
    with suppress(MissingKey):
        key, newest = public_key(), newest_checkpoint(now=timezone.now())
        if newest and named_key(newest) != key:
            text = f"{newest} is damaged, or {settings.CHECKPOINT_KEY} did not sign it"
            yield problem(text, LOST_CHECKPOINT_KEY)
        yield fine(f"the checkpoints' public key is {key}")


def check_fonts() -> Findings:
    if found := printing_problem():
        yield explained(found)
    yield fine("a trial page prints in Russian and Ukrainian")


def check_clock() -> Findings:
    now = timezone.now()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT clock_timestamp()")
            theirs: datetime = cursor.fetchone()[0]
        if (skew := abs(theirs - now)) > MOST_SKEW:
            text = f"it differs from the database server's by {skew.total_seconds():.0f} s"
            yield problem(text, SET_THE_CLOCK)
    last = Entry.objects.order_by("-id").values_list("recorded_at", flat=True).first()
    if last and last > timezone.now() + MOST_SKEW:
        yield problem(f"the newest entry is dated ahead, at {last:%F %T} UTC", SET_THE_CLOCK)
    if (own := own_checkpoints()) and own[-1] != newest_checkpoint(now=now):
        remedy = "If the clock is right now, it was wrong then. The checkpoint does no harm."
        yield warning(f"{own[-1].name} is dated ahead", remedy)
    if _synchronized() == "no":
        yield warning("it is not kept in step with a time server", SET_THE_CLOCK)
    yield fine(f"{now:%F %T} UTC")


def _synchronized() -> str:
    """Empty where systemd does not say."""
    command = ["timedatectl", "show", "--property=NTPSynchronized", "--value"]
    with suppress(OSError, subprocess.TimeoutExpired):
        return subprocess.run(command, capture_output=True, text=True, timeout=5).stdout.strip()
    return ""
