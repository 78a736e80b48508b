"""`/metrics` for Prometheus. The figures are of the whole metro, whichever process is asked."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError, connection
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe

from inspections.acts.models import Owed
from inspections.acts.rendering import WHEN_ASKED_FOR
from inspections.audit.models import Safeguard
from inspections.audit.safeguards import ROUTINES
from inspections.database.limits import open_writes
from inspections.journal.models import Journal, Pending
from inspections.logins.tokens import sent_token
from inspections.mail.models import Message
from metro.health import states_of_parts


@login_not_required
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRO_METRICS_TOKEN:
        return HttpResponse(status=404)
    if not constant_time_compare(sent_token(request) or "", settings.METRO_METRICS_TOKEN):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    # Only here, so that a metro without metrics does not load it.
    from prometheus_client import CollectorRegistry
    from prometheus_client.exposition import choose_encoder

    registry = CollectorRegistry()
    registry.register(_Figures())
    encode, media_type = choose_encoder(request.headers.get("Accept", ""))
    return HttpResponse(encode(registry), content_type=media_type)


class _Figures:
    def collect(self) -> Iterator[Any]:
        from prometheus_client.core import GaugeMetricFamily as Gauge

        states = states_of_parts(timezone.now())
        parts = Gauge("metro_part_ok", "1 if /healthz says ok of this part", labels=["part"])
        for part, state in states.items():
            parts.add_metric([part], state == "ok")
        yield parts
        if states["storage"] not in ("missing", "hanging"):
            with suppress(OSError):
                free = shutil.disk_usage(settings.DATA_DIR).free
                yield Gauge("metro_storage_free_bytes", "Room in the data folder", free)
        if states["database"] != "down":
            with suppress(DatabaseError, InterfaceError):
                yield from _from_the_database()


def _from_the_database() -> Iterator[Any]:
    from prometheus_client.core import CounterMetricFamily as Counter
    from prometheus_client.core import GaugeMetricFamily as Gauge

    entries = Journal.objects.aggregate(all=Sum("last_number", default=0))["all"]
    yield Counter("metro_entries", "Entries in all the journals", entries)
    for name, text, rows in (
        ("signatures_waiting", "Entries that await a signature", Pending.objects.all()),
        ("mail_waiting", "Mail to be sent", Message.objects.exclude(next_attempt_at=None)),
        (
            "acts_waiting",
            "Acts with no PDF yet",
            Owed.objects.exclude(next_attempt_at=WHEN_ASKED_FOR),
        ),
    ):
        yield Gauge(f"metro_{name}", text, rows.count())
    last = Gauge("metro_last_success_timestamp_seconds", "0 if never", labels=["routine"])
    times = dict(Safeguard.objects.values_list("name", "succeeded_at"))
    for name in ROUTINES:
        last.add_metric([name], moment.timestamp() if (moment := times.get(name)) else 0)
    yield last
    if connection.vendor == "postgresql":
        oldest = max((seconds for _pid, seconds in open_writes()), default=0)
        yield Gauge("metro_oldest_write_seconds", "For how long a write has been open", oldest)
