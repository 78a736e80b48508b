"""`metro upgrade`, on a metro that the code of release 0.1.0 has made and is serving."""

import io
import json
import re
import subprocess
import sys
import tarfile
from urllib.request import Request, urlopen
from uuid import uuid4

import pytest
from django.db.migrations.loader import MigrationLoader

from tests.compatibility.keeping import RELEASES
from tests.servers import METRO, ROOT, Installation, answers, free_port, wait_for

FIRST_RELEASE = "bae1aed"
FAULTY = {"DJANGO_SETTINGS_MODULE": "tests.services.faulty_release.settings"}
A_CREW = """
import json
from django.utils import timezone
from inspections.logins.tokens import issue_token
from inspections.register.models import Asset, Person
fitter = Person.objects.filter(appointments__post="fitter").order_by("id").first()
car = Asset.objects.filter(kind="car", unit=fitter.unit).order_by("id").first()
print(json.dumps([issue_token(person=fitter, name="test", now=timezone.now())[1], car.id]))
"""


@pytest.fixture(scope="module")
def old_command(tmp_path_factory):
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy of the project has no history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder := tmp_path_factory.mktemp("release"), filter="data")
    return (sys.executable, str(folder / "manage.py"))


def call(url, token, body=None):
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    with urlopen(Request(url, body and json.dumps(body).encode(), headers), timeout=60) as reply:
        return json.load(reply)


def succeeds(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_o3_an_upgrade_stops_at_any_failure_and_the_old_release_goes_on(
    database, old_command, postgres, tmp_path
):
    def installed(name):
        (folder := tmp_path / name).mkdir()
        server = postgres.url if database == "postgresql" else None
        return Installation(folder, old_command, database=server, broker=None)

    def upgrade(*arguments, **env):
        metro.command = METRO
        done = metro.run("upgrade", *arguments, **env)
        metro.command = old_command
        return done

    def record(url):
        entry = {"asset": car, "procedure": "maintenance.to1", "readings": {"faults": []}}
        made = call(f"{url}/api/v1/entries/", token, entry | {"id": str(uuid4())})
        recorded[made["id"]] = made["hash"]

    metro, recorded, port = installed("live"), {}, free_port()
    succeeds(metro.run("restore", RELEASES / "0.1.0/backup.zip"))
    token, car = json.loads(succeeds(metro.run("shell", "-v0", "-c", A_CREW)))
    idle = subprocess.Popen([*old_command, "run", "web", f"--port={port}"], env=metro.env)
    try:  # a web server that nobody has asked anything holds no connection
        wait_for(lambda: answers(port))
        assert "still running" in upgrade().stderr
    finally:
        idle.terminate()
        idle.wait()
    with metro.serving("serve") as url:
        record(url)
        assert "still running" in upgrade().stderr
        record(url)

    (taken := metro.folder / "taken.zip").touch()
    assert "exists" in upgrade("--backup", taken).stderr
    for fault, step in (("error", "Applying"), ("kill", None), ("spoil", "Verifying")):
        failed = upgrade("--stopped", METRO_TEST_FAULT=fault, **FAULTY)
        assert failed.returncode != 0
        assert not step or f"stopped at: {step}" in failed.stderr, failed.stderr
        assert not step or "install the old release" in failed.stderr

    # The way back is only to start the old release.
    succeeds(metro.run("verify"))
    with metro.serving("serve") as url:
        record(url)

    backup = re.search(r"Backing up to (\S+)", succeeds(upgrade()))[1]
    assert list((metro.folder / "data").glob("*upgrading*")) == []
    metro.command = METRO
    with metro.serving_pages() as url:
        for id_, hash_ in recorded.items():
            assert call(f"{url}/api/v1/entries/{id_}/", token)["hash"] == hash_
        record(url)
    succeeds(metro.run("verify"))

    # And later, by the backup of that last run, not of an earlier one.
    earlier = installed("earlier")
    succeeds(earlier.run("restore", backup))
    code = "from inspections.journal.models import Entry; print(*Entry.objects.values_list('uuid'))"
    held = succeeds(earlier.run("shell", "-v0", "-c", code))
    assert [id_ in held for id_ in recorded] == [True, True, True, False]


def test_every_migration_can_run_inside_the_upgrades_one_transaction():
    migrations = MigrationLoader(None).disk_migrations
    assert ("journal", "0001_initial") in migrations
    assert [key for key, migration in migrations.items() if not migration.atomic] == []
