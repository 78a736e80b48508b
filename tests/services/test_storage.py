"""A data folder that is full, read-only or gone, and keys that are lost."""

import json
import shutil
import subprocess
from uuid import uuid4

import pytest
from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.photos import picture
from tests.servers import DATABASE, free_port
from tests.services.infrastructure import fill_disk, small_disk
from tests.world import PASSWORD


def send_photo(metro, id_):
    photo = ContentFile(picture(shade=99), "photo.jpg")
    body = encode_multipart(BOUNDARY, {"id": id_, "entry": metro.north["entry"], "file": photo})
    token = metro.north["tokens"][0]
    return metro.request("web", "/api/v1/attachments/", body, token, MULTIPART_CONTENT)


def doctor(metro):
    return metro.run("doctor", METRO_URL=f"http://127.0.0.1:{free_port()}")


def has_no_room(reply):
    return (reply.status, json.loads(reply.body).get("error", {}).get("code")) == (503, "storage")


def test_o5_a_full_disk_shows_in_health_and_what_was_refused_can_be_sent_again(small_metro):
    metro, photo = small_metro, uuid4()
    with small_disk(metro.data):
        metro.start("web", "web")
        assert metro.record(metro.north).status == 201
        filler = fill_disk(metro.data)
        assert has_no_room(send_photo(metro, photo))
        health = metro.health()
        assert (health["status"] != "ok", health["storage"]) == (True, "full")
        if DATABASE:  # which is on another disk
            assert metro.record(metro.north).status == 201
        else:
            assert has_no_room(metro.record(metro.north))
        assert "PROBLEM  space" in doctor(metro).stdout
        filler.unlink()
        assert send_photo(metro, photo).status == 201
        assert metro.record(metro.north).status == 201
        assert metro.health()["storage"] == "ok"
        assert list(metro.data.rglob("*.part")) == []
        assert metro.run("verify").returncode == 0
        assert "Traceback" not in metro.logs()
        metro.close()


@pytest.mark.skipif(not DATABASE, reason="a disk with SQLite open on it cannot be made read-only")
def test_o5_a_read_only_folder_shows_in_health(small_metro):
    metro = small_metro
    with small_disk(metro.data):
        metro.start("web", "web")
        subprocess.run(["mount", "-o", "remount,ro", metro.data], check=True)
        assert has_no_room(send_photo(metro, uuid4()))
        assert metro.health()["storage"] == "unwritable"
        metro.close()


def test_o2_with_the_data_folder_missing_nothing_runs_and_nothing_is_made(small_metro):
    metro = small_metro
    shutil.rmtree(metro.data)
    for command in (
        ["backup", "copy.zip"],
        ["backup", "--incomplete"],
        ["run", "beat"],
        ["upgrade"],
        ["verify"],
    ):
        failed = metro.run(*command)
        assert (failed.returncode != 0, str(metro.data) in failed.stderr) == (True, True), command
        assert "Traceback" not in failed.stderr
    assert sorted(path.name for path in metro.folder.iterdir()) == ["clock"]
    metro.data.mkdir()  # as a mount point with nothing on it
    assert metro.run("backup", "copy.zip").returncode != 0
    assert doctor(metro).returncode == 1
    assert sorted(path.name for path in metro.folder.rglob("*")) == ["clock", "data"]


@pytest.mark.parametrize("how", ["missing", "empty"])
def test_o4_a_lost_checkpoint_key_is_named_and_never_made_anew(small_metro, how):
    metro, key = small_metro, small_metro.data / "keys/checkpoint"
    key.unlink() if how == "missing" else key.write_text("")
    for command in (["verify"], ["checkpoint"], ["backup", "copy.zip"]):
        failed = metro.run(*command)
        assert (failed.returncode != 0, f"{key} is {how}" in failed.stderr) == (True, True)
        assert "altered" not in failed.stdout + failed.stderr
    assert not (key.exists() and key.read_text())
    assert len(list((metro.data / "checkpoints").iterdir())) == 1
    new = ("checkpoint", "--new-key", "--as", "admin", "--reason", "The disk failed")
    assert metro.run(*new, METRO_ADMIN_PASSWORD=PASSWORD).returncode == 0
    verified = metro.run("verify")
    assert (verified.returncode, "The disk failed" in verified.stdout) == (0, True)
