from pathlib import Path
from uuid import uuid4

import pytest

from tests.servers import wait_for

pytestmark = pytest.mark.slow


def percent(file):
    return int(file.read_text() or 0) if file.exists() else 0


@pytest.mark.parametrize("on_servers", [False, True])
@pytest.mark.parametrize(("kind", "count"), [("readings", 40_000), ("assets", 1500)])
def test_a_killed_import_leaves_nothing_and_crews_record_while_it_runs_again(
    request, cluster, on_servers, kind, count
):
    metro = cluster(*map(request.getfixturevalue, ["postgres", "redis"] * on_servers))
    [crew] = metro.ask("set_up", 1)
    progress = Path(metro.ask("begin_import", kind, count))
    for name in ("web", "beat", "imports"):
        metro.start(name, name)
    wait_for(lambda: percent(progress) >= 30)
    metro.kill("imports")
    assert metro.ask("imported") == ["applying", 0]

    progress.unlink()
    metro.start("imports", "imports")
    wait_for(lambda: percent(progress) >= 5)
    entry = {"asset": crew["car"], "procedure": "maintenance.to1", "readings": {"faults": []}}
    status, reply = metro.call(
        "web", "/api/v1/entries/", entry | {"id": str(uuid4())}, crew["tokens"][0]
    )
    assert status == 201, reply
    assert percent(progress) < 90
    wait_for(lambda: metro.ask("imported") == ["applied", count])
    assert metro.run("verify").returncode == 0
