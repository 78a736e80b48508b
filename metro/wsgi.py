import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "metro.settings")

application = get_wsgi_application()

# What is loaded by now stays, so the collector need not walk it again in the middle of a board.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
gc.set_threshold(20_000)
