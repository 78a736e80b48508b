"""Set up and look into a metro that other processes serve. Each gives plain data."""

import time
from collections import Counter
from datetime import date, timedelta
from types import SimpleNamespace

from django.core.management import call_command
from django.utils import timezone

from inspections.acts.models import Act
from inspections.acts.rendering import render_owed
from inspections.approvals.people import save_person
from inspections.assets.registration import register_asset
from inspections.audit.checkpoints import write_checkpoint
from inspections.audit.models import Safeguard
from inspections.imports.models import Import
from inspections.imports.uploading import apply_import
from inspections.journal.models import Entry, Journal, Pending
from inspections.journal.transaction import writing
from inspections.logins.tokens import issue_token
from inspections.mail.models import Message
from inspections.notifications.models import Heartbeat
from inspections.notifications.workers import silent_queues
from inspections.register.models import Asset, Metro, Person, Unit
from inspections.work_orders.models import WorkOrder
from tests.importing import WHEELS, check
from tests.photos import attach, picture
from tests.world import World


def set_up(trains):
    return set_up_world(trains)[0]


def set_up_world(trains):
    """Half of the trains are in each depot."""
    call_command("migrate", verbosity=0)
    world = World()
    crews = {"north": (world.fitter, world.foreman)}
    crews["south"] = (world.hire("southerner", "fitter", "south"), world.outsider)

    def token(person):
        return issue_token(person=person, name="load", now=world.now)[1]

    return [
        {"car": train.fitted[0].id, "wheelset": train.fitted[0].fitted[0].id}
        | {"tokens": [token(person) for person in crews[depot]]}
        for number in range(trains)
        for depot in [["north", "south"][number % 2]]
        for train in [world.add_train(f"{number + 2}", depot)]
    ], world


def set_up_with_a_depot(trains):
    """Also three trains for the north depot's foreman to plan work on and release."""
    crews, world = set_up_world(trains)
    own = [world.add_train(f"9{number}") for number in range(3)]
    depot = {"trains": [(train.id, train.fitted[0].id) for train in own], "day": str(world.today)}
    return crews, depot | {"tokens": crews[0]["tokens"]}


def set_up_with_files():
    crews, world = set_up_world(2)
    world.sign(entry := world.measure())
    attach(world, picture(), entry=entry)
    render_owed(now=world.now)
    write_checkpoint(now=world.now)
    return [crew | {"entry": str(entry.uuid)} for crew in crews]


def hold_unit(name, seconds):
    """As a write that hangs, with its transaction open."""
    admin, unit = Person.objects.get(username="admin"), Unit.objects.get(name=name)
    with writing(by=admin, now=timezone.now(), units=[unit]):
        print("held", flush=True)
        time.sleep(seconds)


def set_up_digests():
    """Nothing in service, and two supervisors with a digest at 03:00 and 07:00."""
    call_command("migrate", verbosity=0)
    world = World()
    for person, hour in ((world.foreman, 3), (world.deputy, 7)):
        world.save(save_person, person, digest_hour=hour, language="en")
    for asset in Asset.objects.all():
        world.update(asset, status=Asset.Status.STORED)


def add_overdue(number):
    unit, admin = Person.objects.get(username="foreman").unit, Person.objects.get(username="admin")
    values = {"kind": "sewage_tank", "number": number, "unit": unit}
    register_asset(values=values, by=admin, now=timezone.now())


def await_sweeps(count):
    """Until that many have ended which began after now, and their mail has gone."""
    for _sweep in range(count):
        since, deadline = timezone.now(), time.monotonic() + 120
        while (
            not Heartbeat.objects.filter(at__gt=since).exists()
            or Message.objects.filter(state="waiting").exists()
        ):
            assert time.monotonic() < deadline, "no sweep came"
            time.sleep(0.2)


def owe_an_act():
    """Adds the metro, and gives the token of one of its fitters."""
    call_command("migrate", verbosity=0)
    world = World()
    world.sign(world.measure())
    return issue_token(person=world.fitter, name="probe", now=world.now)[1]


def silent():
    return silent_queues(timezone.now())


def stock():
    entries = Entry.objects.filter(kind="inspection")
    return {
        "entries": [str(uuid) for uuid in entries.values_list("uuid", flat=True)],
        "unsigned": entries.filter(pending__isnull=False).count(),
        "signatures": entries.filter(signatures__isnull=False).count(),
        "numbers": {
            str(journal): [*journal.entry_set.order_by("number").values_list("number", flat=True)]
            for journal in Journal.objects.all()
        },
        "releases": [str(each.uuid) for each in Entry.objects.filter(kind="release")],
        "orders": [
            (str(order.uuid), order.state(Metro.objects.get(), timezone.now()))
            for order in WorkOrder.objects.all()
        ],
        "acts": list(Act.objects.order_by("number").values_list("number", flat=True)),
        "acts_by_kind": Counter(
            Entry.objects.filter(sheet=act.sheet).earliest("id").kind
            for act in Act.objects.filter(supersedes=None)
        ),
        "messages": list(Message.objects.values_list("message_id", flat=True)),
    }


def is_settled():
    owed = (
        Act.objects.filter(file=None),
        Message.objects.exclude(state="sent"),
        Pending.objects.filter(is_announced=False),
    )
    return not any(rows.exists() for rows in owed)


def begin_import(kind, count):
    """A checked file of wheel readings or of new cars, which the next worker will apply."""
    admin, north = Person.objects.get(username="admin"), Unit.objects.get(name="North unit")
    world = SimpleNamespace(admin=admin, now=timezone.now(), units={"north": north})
    if kind == "readings":
        numbers = Asset.objects.filter(unit=north, kind="wheelset").values_list("number", flat=True)
        days = (date(2026, 5, 1) - timedelta(days=n) for n in range(count // len(numbers)))
        rows = [WHEELS, *(f"{number};{day};29;29;1;1" for day in days for number in numbers)]
        job = check(world, "\n".join(rows), kind, "wheelset.measurement", mode="history")
    else:
        rows = ["number;name", *(f"N{n};Imported" for n in range(count))]
        job = check(world, "\n".join(rows), kind, "car")
    return str(apply_import(job=job, author=admin).progress_file)


def imported():
    readings = Entry.objects.filter(refers_to__kind="import").count()
    return [Import.objects.get().state, readings + Asset.objects.filter(name="Imported").count()]


def safeguard(name):
    return Safeguard.objects.values_list("file_name", "problem").get(name=name)
