import os
from typing import Any

from celery import Celery, Task, signals
from django.db import close_old_connections

from metro.logs import limit_outage_reports, request_id
from metro.preloading import preload

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "metro.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # `metro run` has made Django's checks already


class Sweep(Task):
    """Every task. A test that calls one gets only its body."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self.request.called_directly or self.request.is_eager:
            return super().__call__(*args, **kwargs)
        from inspections.notifications.workers import showing_life  # once Django is set up

        request_id.set(self.request.id or "-")
        close_old_connections()  # as before a request: one that a restart has cut is opened anew
        delivery: Any = self.request.delivery_info
        with showing_life(delivery["routing_key"]):
            return self.run(*args, **kwargs)


app = Celery("metro", task_cls=Sweep)
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def _keep_djangos_logging(**_signal: Any) -> None:
    """With any receiver here, Celery sets up none of its own."""
    limit_outage_reports()


@signals.celeryd_init.connect
@signals.beat_init.connect
def _name_the_process(**_signal: Any) -> None:
    os.environ["METRO_PROCESS"] = "worker"


@signals.worker_init.connect
def _prepare_to_fork(**_signal: Any) -> None:
    preload(app.amqp.queues.consume_from)
    os.nice(10)  # a PDF takes a core for a second, and must not hold up someone's page
