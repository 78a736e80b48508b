from django.apps import AppConfig
from django.db.backends.signals import connection_created

from inspections.database.limits import apply_limits
from inspections.database.lock_queue import queue_sqlite_writes


class MetroConfig(AppConfig):
    name = "metro"

    def ready(self) -> None:
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS
        from metro.reliability.pages import reliability_context

        connection_created.connect(apply_limits)
        connection_created.connect(queue_sqlite_writes)
        PRINTOUT_CONTEXTS["reliability"] = reliability_context
