import gc
import os
from threading import Timer

from django.core.signals import request_finished
from django.core.wsgi import get_wsgi_application
from django.dispatch import receiver

from metro.logs import limit_outage_reports
from metro.preloading import preload

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "metro.settings")
os.environ["METRO_PROCESS"] = "web"

application = get_wsgi_application()
limit_outage_reports()
preload()
gc.set_threshold(100_000)


@receiver(request_finished)
def collect_garbage(**_signal: object) -> None:
    """Collect after the reply is sent. Trees of assets are cycles, and a board makes many."""
    if gc.get_count()[0] > 10_000:
        Timer(0.005, gc.collect, [2 if gc.get_count()[2] >= 10 else 1]).start()
