"""The installed product, in an environment of its own and away from the checkout."""

import json
import shutil
import subprocess
import sys
from urllib.request import ProxyHandler, Request, build_opener
from uuid import uuid4

import pytest

from tests.pdfs import text_of
from tests.servers import ROOT, Installation, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.process]


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def snapshot(folder):
    """The working tree as a repository, so that uncommitted changes are tested too."""
    for name in run("git", "ls-files", "-coz", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    who = ("-c", "user.name=Test", "-c", "user.email=test@metro.invalid")
    run("git", *who, "commit", "--no-gpg-sign", "-m", "Snapshot", cwd=folder)
    return folder


def wheel_of(source):
    run(sys.executable, "-m", "build", "--outdir", source / "dist", source)
    return next((source / "dist").glob("*.whl"))


@pytest.mark.parametrize(
    "package", [wheel_of, lambda source: f"git+{source.as_uri()}"], ids=["wheel", "git"]
)
def test_an_install_runs_the_demo_and_issues_an_act(tmp_path, package):
    source, venv = snapshot(tmp_path / "source"), tmp_path / "venv"
    run(sys.executable, "-m", "venv", venv)
    run(venv / "bin/pip", "install", "--constraint", ROOT / "requirements.txt", package(source))
    shutil.rmtree(source)
    metro = Installation(tmp_path, command=[venv / "bin/metro"])
    with metro.serving("demo", "--small", "--language", "uk") as url:
        headers = {"Content-Type": "application/json"}

        def fetch(path, body=None):
            request = Request(url + path, body and json.dumps(body).encode(), headers)
            with build_opener(ProxyHandler({})).open(request, timeout=30) as reply:
                return reply.read()

        def api(path, body=None):
            return json.loads(fetch(f"/api/v1/{path}", body))

        assert b"<form" in fetch("/login/")
        assert b"judge" in fetch("/static/js/entry-item.js")
        login = {"username": "foreman", "password": "metro-demo", "name": "test"}
        headers["Authorization"] = f"Bearer {api('tokens/', login)['token']}"
        waiting = api("entries/?awaiting=true")["results"]
        seen = [{"id": entry["id"], "hash": entry["hash"]} for entry in waiting]
        api("signatures/", {"entries": seen, "secret": "metro-demo"})
        [train] = api("trains/?number=103")["results"]
        release = {"id": str(uuid4()), "seen": train["fingerprint"], "secret": "metro-demo"}
        entry = api(f"trains/{train['id']}/release/", release)
        [act] = wait_for(
            lambda: [a for a in api(f"acts/?entry={entry['id']}")["results"] if a["sha256"]]
        )
        assert "Акт готовності состава" in text_of(fetch(f"/api/v1/acts/{act['id']}/pdf/"))
    assert metro.run("verify").returncode == 0
