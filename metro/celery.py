import os
from typing import Any

from celery import Celery, signals

from metro.logs import request_id

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "metro.settings")

app = Celery("metro")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def _keep_djangos_logging(**_signal: Any) -> None:
    """With any receiver here, Celery sets up none of its own."""


@signals.task_prerun.connect
def _name_the_task(task_id: str, **_signal: Any) -> None:
    request_id.set(task_id)


@signals.worker_init.connect
def _yield_to_people(**_signal: Any) -> None:
    """A PDF takes a core for a second, and must not hold up someone's page."""
    os.nice(10)
