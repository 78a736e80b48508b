"""Whether backups and checkpoints are being made. Health and the administrators' mail read it."""

from datetime import datetime, timedelta

from django.conf import settings

from inspections.audit.models import Safeguard
from inspections.register.models import Metro

OK, FAILED, STALE = "ok", "failed", "stale"
ROUTINES = (Safeguard.BACKUP, Safeguard.BACKUP_CHECK, Safeguard.CHECKPOINT)
NOTED_EVERY = timedelta(minutes=10)


def note_success(name: str, *, now: datetime, file_name: str = "") -> None:
    row = _row(name, now)
    is_recent = row.succeeded_at and abs(now - row.succeeded_at) < NOTED_EVERY
    if row.problem or file_name or not is_recent:
        values = {"succeeded_at": now, "file_name": file_name, "problem": ""}
        Safeguard.objects.filter(name=name).update(**values)


def note_failure(name: str, problem: str, *, now: datetime) -> bool:
    """False if it is the same problem as the last time."""
    problem = problem.encode(errors="replace").decode().replace("\0", "")[:2000]
    if is_new := _row(name, now).problem != problem:
        Safeguard.objects.filter(name=name).update(problem=problem)
    return is_new


def start_watching(*, now: datetime) -> None:
    """So that a routine which has never run becomes stale too."""
    for name in (*ROUTINES, Safeguard.STORAGE):
        _row(name, now)


def _row(name: str, now: datetime) -> Safeguard:
    return Safeguard.objects.get_or_create(name=name, defaults={"watched_since": now})[0]


def routine_states(*, now: datetime) -> dict[str, str]:
    rows = Safeguard.objects.in_bulk()
    return {name: _state(rows[name], now) if name in rows else OK for name in ROUTINES}


def _state(row: Safeguard, now: datetime) -> str:
    if row.problem:
        return FAILED
    longest = timedelta(hours=2)
    if row.name != Safeguard.CHECKPOINT:
        if not settings.METRO_BACKUP_HOURS or Metro.objects.filter(is_demo=True).exists():
            return OK
        longest = timedelta(hours=settings.METRO_BACKUP_HOURS)
        if row.name == Safeguard.BACKUP_CHECK:
            longest += timedelta(weeks=1)
    # A success dated ahead was made under a wrong clock, and must not stand for years.
    return STALE if abs(now - (row.succeeded_at or row.watched_since)) > longest else OK
