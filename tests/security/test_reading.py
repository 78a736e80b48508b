"""GETs as they run in use: in a snapshot, which on PostgreSQL refuses any write or lock."""

from concurrent.futures import ThreadPoolExecutor

from django.db import connection, transaction

from tests.security.scene import QUERIES

# The routes that give this reader anything but their page.
OTHER_STATUSES = {
    "login-code": 302,  # already logged in
    "directory-link": 302,  # likewise
    "pin": 302,  # for someone with no password
    **dict.fromkeys(("directory", "directory-back"), 404),  # this metro has no directory
    "round-next": 302,
    **dict.fromkeys(("demo-mail", "demo-recording"), 404),  # this metro is no demo
    **dict.fromkeys(
        ("logout", "set-language", "token-revoke", "train-hand-over"), 405
    ),  # by POST only
    "metrics": 404,  # off by default
    # No worker has rendered these.
    **dict.fromkeys(("act-pdf", "printout-pdf", "GET acts/*/pdf", "GET printouts/*/pdf"), 409),
}


def test_every_route_reads_within_a_snapshot(committed_world, scene, page):
    for post in ("administrator", "dispatcher", "metro_head"):
        scene.appoint(scene.foreman, post, "metro")
    client = page(scene.foreman)
    statuses = {
        route.name: client.get(route.address, QUERIES.get(route.name)).status_code
        for route in scene.routes
        if route.method == "GET"
    }
    assert {name: status for name, status in statuses.items() if status != 200} == OTHER_STATUSES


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
