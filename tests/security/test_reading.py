"""GETs as they run in use: in a snapshot, which on PostgreSQL refuses any write or lock."""

from concurrent.futures import ThreadPoolExecutor

from django.db import connection, transaction

from tests.district import District
from tests.security.scene import one_of_everything, routes_to
from tests.station import Hall


def test_every_route_reads_within_a_snapshot(committed_world, page):
    world = committed_world
    routes = list(routes_to(one_of_everything(world, District(world), Hall(world))))
    for post in ("administrator", "dispatcher", "metro_head"):
        world.appoint(world.foreman, post, "metro")
    client = page(world.foreman)
    for route in routes:
        assert route.method != "GET" or client.get(route.address).status_code < 500, route


def test_a_page_opens_while_a_long_write_is_under_way(committed_world, page):
    client = page(committed_world.foreman)

    def board():
        try:
            return client.get("/board/").status_code
        finally:
            connection.close()

    with transaction.atomic(), ThreadPoolExecutor(1) as pool:
        committed_world.thin_flange()
        assert pool.submit(board).result() == 200
