"""The workers' part, timed inside a process of the metro."""

import statistics
import time
from datetime import timedelta
from uuid import uuid4

from django.db import transaction
from django.utils import timezone

from inspections.acts.models import Act, ActFile, Owed
from inspections.acts.rendering import act_html, render_owed, render_pdf
from inspections.deadlines.models import Deadline
from inspections.journal.models import Event
from inspections.notifications.reminders import sweep
from inspections.planning.drafting import ask_for_draft, draft_next
from inspections.planning.models import Draft
from inspections.register.models import Appointment, Asset
from inspections.work_orders.models import WorkOrder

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


def drafts():
    """Next month, for every depot, from the request to the stored orders."""
    now, cars = timezone.now(), Asset.objects.filter(kind="car")
    month = (now.date().replace(day=1) + timedelta(days=32)).replace(day=1)
    foremen = Appointment.objects.filter(post="foreman", unit__in=cars.values("unit"))
    authors, times = {held.unit: held.person for held in foremen}, []

    def draft_all():
        for unit, author in authors.items():
            ask_for_draft(id=uuid4(), unit=unit, month=month, author=author, now=now)
            draft_next(now=now)

    for _round in range(5):
        with transaction.atomic():
            times.append(_milliseconds(draft_all))
            assert set(Draft.objects.values_list("state", flat=True)) == {"ready"}
            orders = WorkOrder.objects.filter(day__gte=month).count()
            transaction.set_rollback(True)
    return {"times": times, "orders": orders, "cars": cars.filter(unit__in=authors).count()}
