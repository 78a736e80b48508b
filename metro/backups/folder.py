"""The folder of routine backups: their names, and which of them are kept."""

import shutil
from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

WHOLE = "metro-%Y-%m-%dT%H%M%SZ.zip"
INCOMPLETE = "metro-%Y-%m-%dT%H%M%SZ-incomplete.zip"
BEFORE_UPGRADE = "before-upgrade-%Y-%m-%dT%H%M%SZ.zip"  # never pruned
# The newest backup is kept of each of so many days, weeks, months and years. Only those that have
# one are counted, so a wrong clock or a long pause cannot empty the folder.
KEPT: list[tuple[int | None, Callable[[datetime], Hashable]]] = [
    (7, datetime.date),
    (5, lambda made: made.isocalendar()[:2]),
    (12, lambda made: (made.year, made.month)),
    (None, lambda made: made.year),
]
SCRATCH = "metro-check-"  # starts the name of a folder
LEFTOVERS_KEPT = timedelta(days=2)


def name_for(pattern: str, now: datetime) -> str:
    return now.astimezone(UTC).strftime(pattern)


def backups_in(folder: Path, now: datetime, pattern: str = WHOLE) -> dict[Path, datetime]:
    """With the time of each, the newest first. One that a wrong clock dated ahead is left out."""
    found = {}
    for path in sorted(folder.glob("*.zip"), reverse=True):
        with suppress(ValueError):
            found[path] = datetime.strptime(path.name, pattern).replace(tzinfo=UTC)
    return {path: made for path, made in found.items() if made <= now}


def prune(folder: Path, *, now: datetime, spared: Collection[str]) -> list[Path]:
    """Gives those that it removed. `spared` are names."""
    # Each kind is counted apart, so that an incomplete backup never takes a whole one's place.
    surplus = (
        path for kind in (WHOLE, INCOMPLETE) for path in _surplus(backups_in(folder, now, kind))
    )
    removed = sorted(path for path in surplus if path.name not in spared)
    for path in removed:
        path.unlink(missing_ok=True)
    return removed


def _surplus(backups: dict[Path, datetime]) -> set[Path]:
    surplus = set(backups)
    for count, period_of in KEPT:
        newest: dict[Hashable, Path] = {}
        for path, made in backups.items():
            newest.setdefault(period_of(made), path)
        surplus -= set(list(newest.values())[:count])
    return surplus


def remove_leftovers(folder: Path) -> None:
    """A backup or a check that was killed leaves a copy of the whole metro."""
    oldest = (datetime.now(UTC) - LEFTOVERS_KEPT).timestamp()
    for path in (*folder.glob(f"{'[0-9a-f]' * 32}.part"), *folder.glob(f"{SCRATCH}*")):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < oldest:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
