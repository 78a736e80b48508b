"""The folder of routine backups: their names, and which of them are kept."""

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
INCOMPLETE_KEPT = 7
DRAFTS_KEPT = timedelta(days=2)


def name_for(pattern: str, now: datetime) -> str:
    return now.astimezone(UTC).strftime(pattern)


def backups_in(folder: Path, pattern: str = WHOLE) -> dict[Path, datetime]:
    """With the time of each, the newest first. Files under other names are not ours to touch."""
    found = {}
    for path in sorted(folder.glob("*.zip"), reverse=True):
        with suppress(ValueError):
            found[path] = datetime.strptime(path.name, pattern).replace(tzinfo=UTC)
    return found


def prune(folder: Path, *, spared: Collection[str]) -> list[Path]:
    """Gives those that it removed. `spared` are names."""
    backups, kept = backups_in(folder), set[Path]()
    for count, period_of in KEPT:
        newest: dict[Hashable, Path] = {}
        for path, made in backups.items():
            newest.setdefault(period_of(made), path)
        kept.update(list(newest.values())[:count])
    surplus = [*backups.keys() - kept, *list(backups_in(folder, INCOMPLETE))[INCOMPLETE_KEPT:]]
    removed = sorted(path for path in surplus if path.name not in spared)
    for path in removed:
        path.unlink(missing_ok=True)
    return removed


def remove_old_drafts(folder: Path) -> None:
    """A backup that was killed leaves one, as large as itself."""
    oldest = (datetime.now(UTC) - DRAFTS_KEPT).timestamp()
    for draft in folder.glob(f"{'[0-9a-f]' * 32}.part"):
        with suppress(FileNotFoundError):
            if draft.stat().st_mtime < oldest:
                draft.unlink()
