"""Prove that a backup restores, by restoring it into a scratch place."""

import subprocess
import sys
import tempfile
from pathlib import Path

from django.conf import settings
from django.core.management.base import CommandError

from metro.backups.folder import SCRATCH
from metro.processes import environment_for

# With these empty, the restore has a SQLite of its own, and reaches nothing of the live metro.
UNSET = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "METRO_CHECKPOINT_COPIES", "METRO_BACKUP_DIR")
MOST_LINES = 8


def restore_in_scratch(backup: Path, *, scratch: Path) -> str:
    """Gives the last words of `metro verify`. The scratch copy is removed, however it went."""
    environment = environment_for(settings.METRO_URL) | dict.fromkeys(UNSET, "")
    try:
        with tempfile.TemporaryDirectory(prefix=SCRATCH, dir=scratch.resolve()) as folder:
            done = subprocess.run(
                [sys.executable, "-m", "django", "restore", backup.resolve()],
                cwd=folder,
                env=environment | {"METRO_DATA_DIR": folder},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
            )
    except OSError as error:
        raise CommandError(
            f"Cannot restore into {scratch}: {error.strerror}. Name another place with --scratch."
        ) from None
    if done.returncode:
        failed = [line for line in done.stdout.splitlines() if line.startswith("FAILED")]
        cause = done.stderr.strip().rpartition("\n")[2].removeprefix("CommandError: ")
        cause = cause or f"It ended with status {done.returncode}."
        raise CommandError("\n".join([f"{backup} does not restore.", *failed[:MOST_LINES], cause]))
    return done.stdout.splitlines()[-1]
