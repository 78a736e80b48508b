"""The workers' part, timed inside a process of the metro."""

import statistics
import time
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from inspections.acts.models import Act, ActFile, Owed
from inspections.acts.rendering import act_html, render_owed, render_pdf
from inspections.deadlines.models import Deadline
from inspections.journal.models import Event
from inspections.notifications.reminders import sweep

DUE = (0, 100, 1000)
ACTS = 15


def _milliseconds(work):
    started = time.perf_counter()
    work()
    return (time.perf_counter() - started) * 1000


def sweeps():
    """By how many deadlines are to be looked at."""
    now = timezone.now()
    sweep(now=now)

    def once(due):
        with transaction.atomic():
            ids = list(Deadline.objects.order_by("id").values_list("id", flat=True)[:due])
            Deadline.objects.filter(id__in=ids).update(remind_at=now - timedelta(seconds=1))
            took = _milliseconds(lambda: sweep(now=now))
            transaction.set_rollback(True)
        return took

    return {due: statistics.median(once(due) for _ in range(7)) for due in DUE}


def acts():
    """From the owed row to the stored file, against WeasyPrint alone with the same options."""
    now, ours, bare = timezone.now(), [], []
    unmade = Act.objects.exclude(id__in=ActFile.objects.values("act")).order_by("-id")
    chosen = list(unmade[: ACTS + 1])
    Owed.objects.update(next_attempt_at=now + timedelta(days=1))
    for act in chosen:
        html = act_html(act)
        Owed.objects.filter(act=act).update(next_attempt_at=now)
        bare.append(_milliseconds(lambda html=html: render_pdf(html)))
        ours.append(_milliseconds(lambda: render_owed(now=now)))
    assert ActFile.objects.filter(act__in=chosen).count() == ACTS + 1
    return {"ours": ours[1:], "bare": bare[1:]}


def events():
    return Event.objects.count()
