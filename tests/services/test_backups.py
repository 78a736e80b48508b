import hashlib
import json
import stat
import zipfile

import pytest

from tests.servers import wait_for
from tests.services.load import Load


def back_up(metro, name="copy.zip"):
    done = metro.run("backup", name)
    assert done.returncode == 0, done.stderr
    return metro.folder / name


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("manifest.json"))["sha256"]


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["sqlite", "postgresql"])
def test_a_backup_taken_under_load_restores_on_either_database(origin, postgres, redis, cluster):
    metro = cluster(postgres if origin == "postgresql" else None, redis)
    crews = metro.ask("set_up", 4)
    for name, *roles in (("web", "web"), ("worker", "acts"), ("beat", "beat")):
        metro.start(name, *roles)
    with Load(metro, crews, 200) as load:
        wait_for(lambda: list(metro.folder.glob("data/files/acts/*/*.pdf")))
        metro.run("checkpoint")
        before = set(load.acknowledged)
        copy = back_up(metro)
        assert len(before) < len(load.acknowledged) < 800, "it was taken under load"
    metro.close()
    assert load.failures == []
    for servers in ([], [postgres]):
        restored = cluster(*servers)
        done = restored.run("restore", str(copy))
        assert "The journals are whole" in done.stdout, done.stdout + done.stderr
        assert "against 1 checkpoint" in done.stdout
        assert before <= set(restored.ask("stock")["entries"])
        assert contents(back_up(restored)) == contents(copy)
        restored.ask("add_overdue", "It goes on")


def test_restore_refuses_a_damaged_file_and_never_overwrites(cluster):
    metro, empty = cluster(), cluster()
    metro.ask("set_up", 0)
    copy = back_up(metro)
    assert stat.S_IMODE(copy.stat().st_mode) == 0o600
    assert "exists" in metro.run("backup", copy.name).stderr
    assert "already holds" in metro.run("restore", str(copy)).stderr
    with (
        zipfile.ZipFile(copy) as whole,
        zipfile.ZipFile(empty.folder / "altered.zip", "w") as altered,
    ):
        for name in whole.namelist():
            altered.writestr(name, whole.read(name).replace(b"Test fitter", b"Best fitter"))
    (empty.folder / "cut.zip").write_bytes(copy.read_bytes()[:-999])
    for name, cause in (
        ("altered.zip", "was altered"),
        ("cut.zip", "damaged"),
        ("no.zip", "Cannot read"),
    ):
        failed = empty.run("restore", name)
        assert (failed.returncode, cause in failed.stderr) == (1, True), failed.stderr
    assert empty.run("restore", str(copy)).returncode == 0
    assert contents(back_up(empty)) == contents(copy)


def test_a_check_restores_the_newest_backup_apart_and_finds_one_that_only_looks_whole(small_metro):
    metro, folder = small_metro, small_metro.data / "backups"
    made = metro.run("backup", "--check")
    assert "restores. The journals are whole" in made.stdout, made.stderr
    [copy] = folder.iterdir()  # and no scratch folder
    assert metro.ask("safeguard", "backup_check") == [copy.name, ""]
    with zipfile.ZipFile(copy) as whole:
        members = {name: whole.read(name) for name in whole.namelist()}
    manifest, table = json.loads(members["manifest.json"]), "tables/journal.entry.jsonl"
    members[table] = members[table].replace(b"Test fitter", b"Best fitter")
    manifest["sha256"][table] = hashlib.sha256(members[table]).hexdigest()
    with zipfile.ZipFile(copy, "w") as altered:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            altered.writestr(name, content)
    failed = metro.run("backup", "--check", f"data/backups/{copy.name}")
    assert (failed.returncode, "FAILED  North unit" in failed.stderr) == (1, True), failed.stderr
    assert "does not restore" in metro.ask("safeguard", "backup_check")[1]
    assert list(folder.iterdir()) == [copy]
    assert metro.run("verify").returncode == 0
