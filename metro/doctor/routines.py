"""What should go on by itself: the workers, backups and checkpoints."""

from django.conf import settings
from django.utils import timezone

from inspections.audit.alerts import administrators
from inspections.audit.models import Safeguard
from inspections.audit.safeguards import FAILED, STALE, routine_states
from inspections.notifications.workers import silent_queues
from inspections.register.models import Metro
from metro.doctor.findings import Findings, fine, problem, warning
from metro.health import background_work

BEHIND = {
    "outbox": "mail is not leaving. Deadlines → Outbox shows what the mail server said",
    "acts": "acts have waited over 15 minutes for their PDFs",
    "imports": "files have waited over 15 minutes to be read or printed",
}


def check_workers() -> Findings:
    states, silent = background_work(now := timezone.now()), silent_queues(now)
    if silent or states["beat"] != "ok":
        text = f"nothing has run for 5 minutes in {', '.join(silent) or 'reminders'}"
        yield problem(text, "Start `metro run background`: `systemctl start metro@background`.")
    for part, text in BEHIND.items():
        if states[part] != "ok":
            yield problem(text, "Read the workers' log: `journalctl -u 'metro@*'`.")
    yield fine("each queue has a worker, and none is behind")


def check_backups() -> Findings:
    yield from _routine(Safeguard.BACKUP, "backup", "metro backup", "metro-backup.timer")
    check = "metro backup --check"
    yield from _routine(Safeguard.BACKUP_CHECK, "trial restore", check, "metro-backup-check.timer")
    folders = settings.BACKUP_DIR, settings.DATA_DIR
    if all(each.is_dir() for each in folders) and len({f.stat().st_dev for f in folders}) == 1:
        remedy = "Set METRO_BACKUP_DIR to another disk, or copy them off the machine."
        yield warning("they are on the same disk as the data", remedy)
    if not any(person.email for person in administrators(Metro.objects.get(), timezone.now())):
        remedy = "Give an administrator of the whole metro an address, under Register → People."
        yield warning("nobody would be mailed about a failed backup", remedy)


def check_checkpoints() -> Findings:
    yield from _routine(Safeguard.CHECKPOINT, "checkpoint", "metro checkpoint", "metro@background")


def _routine(name: str, label: str, command: str, unit: str) -> Findings:
    row = Safeguard.objects.filter(name=name).first()
    state = routine_states(now=timezone.now())[name]
    remedy = f"Run `{command}`, and see that it runs by itself: `systemctl enable --now {unit}`."
    when = f"{row.succeeded_at:%F %H:%M} UTC" if row and row.succeeded_at else ""
    if row and state == FAILED:
        yield problem(f"the last {label} failed: {row.problem}", f"Mend that, and run `{command}`.")
    elif state == STALE:
        yield problem(f"there has been no {label}{when and ' since '}{when}", remedy)
    elif when:
        yield fine(f"{label} in order at {when}")
    elif settings.METRO_BACKUP_HOURS or name == Safeguard.CHECKPOINT:
        yield warning(f"there has been no {label} yet", remedy)
    else:
        yield fine(f"no {label} is expected")
