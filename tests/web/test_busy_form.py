from concurrent.futures import ThreadPoolExecutor
from threading import Event
from uuid import uuid4

from django.db import connection
from django.urls import reverse

from inspections.journal.transaction import writing
from inspections.work_orders.models import WorkOrder


def test_a_form_that_meets_a_held_lock_keeps_what_was_typed_and_can_be_sent_again(
    committed_world, page
):
    world, held, done = committed_world, Event(), Event()

    def hold():
        with writing(by=world.admin, now=world.now, assets=[world.train]):
            held.set()
            done.wait(60)
        connection.close()

    client, address = (
        page(world.foreman),
        reverse("work-orders-new", query={"asset": world.train.id}),
    )
    typed = {"id": uuid4(), "asset": world.train.id, "procedure": "maintenance.to2"}
    typed |= {"day": world.today, "shift": "night", "note": "Mind the third door"}
    is_sqlite = connection.vendor == "sqlite"
    connection.cursor().execute(
        "PRAGMA busy_timeout = 100" if is_sqlite else "SET lock_timeout = 100"
    )
    with ThreadPoolExecutor() as pool:
        pool.submit(hold)
        assert held.wait(60)
        reply = client.post(address, typed)
        done.set()
    assert (reply.status_code, reply["Retry-After"]) == (503, "5")
    assert ("Another job is holding" in reply.text, typed["note"] in reply.text) == (True, True)
    assert client.post(address, typed).status_code == 302
    assert WorkOrder.objects.get().note == typed["note"]
