"""The worker's own tasks, in a process of their own, under a cap on memory and time."""

import os
import re
import resource
import subprocess
import sys
from datetime import datetime
from pathlib import Path

MOST_MB = 300
MOST_CPU_SECONDS = 900


def peak_mb_of_printing(now):
    """Make every act and print that is owed in the test's database, which must be committed."""
    from django.conf import settings
    from django.db import connection

    from tests.servers import DATABASE, ROOT

    name = connection.settings_dict["NAME"]
    env = os.environ | {
        "DJANGO_SETTINGS_MODULE": "metro.settings",
        "METRO_DATA_DIR": str(settings.DATA_DIR),
        "DATABASE_URL": f"{DATABASE.rpartition('/')[0]}/{name}"
        if DATABASE
        else f"sqlite:///{name}",
    }
    command = [sys.executable, "-m", "tests.printouts.capped_worker", now.isoformat()]
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=1800)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr[-3000:]
    return int(done.stdout.split()[-1])


def _work(now):
    import time_machine

    from metro.celery import app

    app.loader.import_default_modules()  # as a worker does, with Django's checks and every URL

    from inspections.acts.models import Owed
    from inspections.acts.tasks import render_acts
    from inspections.printouts.models import Printout
    from inspections.printouts.tasks import render_printouts

    with time_machine.travel(now):
        while Owed.objects.filter(next_attempt_at__lte=now).exists():
            render_acts()
        while Printout.objects.filter(state="waiting").exists():
            render_printouts()


if __name__ == "__main__":
    # These only end a runaway. The first counts reserved memory too, so it has to be generous.
    resource.setrlimit(resource.RLIMIT_DATA, (4 * MOST_MB * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_CPU_SECONDS,) * 2)
    _work(datetime.fromisoformat(sys.argv[1]))
    # getrusage would report the parent's peak, if that is higher.
    print(int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]) // 1024)
