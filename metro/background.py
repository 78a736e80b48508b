"""Beat or a worker, as `metro run` starts them.

Celery's own command line would do too, but it loads an interactive shell into each worker, and
the whole project into beat.
"""

import sys

from django.conf import settings
from django.utils.log import configure_logging

from metro.celery import app


def run_beat() -> None:
    configure_logging(settings.LOGGING_CONFIG, settings.LOGGING)
    # Its `run` would first import the tasks, of which beat needs only the names.
    app.Beat(quiet=True).start_scheduler()


def run_worker(queues: list[str], processes: int) -> None:
    worker = app.Worker(
        queues=queues,
        concurrency=processes,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    sys.exit(worker.exitcode)


if __name__ == "__main__":
    if sys.argv[1] == "beat":
        run_beat()
    else:
        run_worker(sys.argv[1].split(","), int(sys.argv[2]))
