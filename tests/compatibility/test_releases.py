"""What each release made, and what was written against it, still works."""

import copy
import json
import re
import subprocess
import sys

import pytest
from django.conf import settings

from metro.celery import app
from tests.compatibility.interface import interface
from tests.compatibility.keeping import RELEASES
from tests.compatibility.openapi import breaks
from tests.servers import DATABASE, ROOT, Installation


@pytest.fixture(params=sorted(path.name for path in RELEASES.iterdir()))
def release(request):
    return RELEASES / request.param


def within(kept, found):
    """The same, but for keys that were added since."""
    if isinstance(kept, dict) and isinstance(found, dict):
        return {key: within(kept[key], found[key]) for key in kept.keys() & found.keys()}
    if isinstance(kept, list) and isinstance(found, list) and len(kept) == len(found):
        return list(map(within, kept, found))
    return found


def test_its_backup_restores_verifies_and_reads_the_same(release, installation):
    metro, kept = installation, json.loads((release / "replies.json").read_text())
    restored = metro.run("restore", release / "backup.zip")
    assert restored.returncode == 0, restored.stdout + restored.stderr
    assert "against 1 checkpoint" in metro.run("verify").stdout
    code = "import json; from tests.compatibility.keeping import read_back; "
    done = metro.run("shell", "-v0", "-c", f"{code}print(json.dumps(read_back({kept['login']})))")
    assert all(kept["replies"].values())
    assert within(kept["replies"], json.loads(done.stdout)) == kept["replies"]


@pytest.mark.process
def test_its_exported_journal_verifies(release, tmp_path):
    done = Installation(tmp_path, database=None).run("verify", release / "journal.jsonl")
    assert done.returncode == 0, done.stdout + done.stderr


def test_its_pages_commands_and_python_names_are_still_there(release):
    assert set((release / "interface.txt").read_text().splitlines()) <= set(interface())


# The document takes integers' widths from the database, and the kept one is SQLite's.
@pytest.mark.skipif(bool(DATABASE), reason="compared on SQLite, by `make test`")
def test_a_client_of_its_api_still_works(release, world, client):
    now = client.get("/api/v1/schema/?format=json").json()
    assert list(breaks(json.loads((release / "openapi.json").read_text()), now)) == []


def test_a_break_in_the_api_would_be_found(release):
    old = json.loads((release / "openapi.json").read_text())
    new = copy.deepcopy(old)
    schemas = new["components"]["schemas"]
    del new["paths"]["/api/v1/trains/"], schemas["Entry"]["properties"]["hash"]
    schemas["Entry"]["properties"]["verdict"]["nullable"] = True
    schemas["Entry"]["properties"]["number"]["type"] = "string"
    schemas["InspectionInputRequest"]["required"].append("place")
    schemas["InspectionInputRequest"]["properties"]["remark"]["maxLength"] = 10
    schemas["SignInputRequest"]["properties"]["decision"]["enum"].remove("reject")
    assert set(breaks(old, new)) >= {
        "get /api/v1/trains/ is gone",
        "post /api/v1/entries/.hash is gone",
        "post /api/v1/entries/.verdict differs on null",
        "post /api/v1/entries/.number has another type",
        "post /api/v1/entries/ body.place is now required",
        "post /api/v1/entries/ body.remark has a tighter maxLength",
        "post /api/v1/signatures/ body.decision has lost a choice",
    }


@pytest.mark.process
def test_the_docs_example_runs_without_django():
    [example] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/compatibility.md").read_text(), re.S
    )
    check = "import sys; assert 'django' not in sys.modules"
    subprocess.run([sys.executable, "-c", example + check], check=True, cwd=ROOT)


def test_the_tasks_keep_the_names_that_queues_hold():
    app.loader.import_default_modules()
    scheduled = set(settings.CELERY_BEAT_SCHEDULE)
    assert scheduled <= set(app.tasks)
    assert scheduled >= {
        *(f"inspections.deadlines.tasks.{n}" for n in ("send_mail", "sweep_reminders", "tidy_up")),
        "inspections.journal.tasks.write_checkpoint",
    }
