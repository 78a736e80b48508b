"""What a process loads before it forks, its children share with it."""

import contextlib
import gc
from collections.abc import Collection

from django.apps import apps
from django.conf import settings
from django.db import Error, connections
from django.urls import get_resolver
from django.utils import translation


def preload(queues: Collection[str] = ()) -> None:
    """Call it last before forking. `queues` are those that the children will serve."""
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            get_resolver().reverse_dict  # noqa: B018
    if "acts" in queues:
        with contextlib.suppress(OSError):  # Pango is missing, which each act will report
            import weasyprint  # noqa: F401
    if "reminders" in queues:
        with contextlib.suppress(Error):  # the database is down, which the sweeps will report
            for metro in apps.get_model("register.Metro").objects.all():
                metro.rulebook  # noqa: B018
    connections.close_all()
    # The collector writes to each object that it visits, so a child would copy all their pages.
    gc.freeze()
