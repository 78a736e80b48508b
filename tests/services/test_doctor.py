"""`metro doctor` on a sound installation, and on one with much wrong."""

import re
from datetime import UTC, datetime

import psycopg

from tests.inbox import Inbox
from tests.servers import DATABASE, free_port, wait_for


def findings(done, level):
    return dict(re.findall(rf"^{level} +(\w+): (.*(?:\n +.*)*)", done.stdout, re.M))


def test_a_sound_installation_has_no_problem(small_metro):
    metro = small_metro
    metro.set_clock(datetime.now(UTC))
    metro.start("web", "web")
    metro.start("background", "background")
    wait_for(lambda: metro.health()["status"] == "ok")
    with Inbox().listening(metro.smtp_port):
        done = metro.run("doctor", METRO_URL=f"http://127.0.0.1:{metro.ports['web']}")
    assert done.returncode == 0, done.stdout
    assert findings(done, "ok").keys() >= {
        *("folder", "space", "keys", "database", "settings", "files", "broker", "fonts", "workers")
    }


def test_each_fault_is_named_with_its_remedy_and_no_password(small_metro, tmp_path):
    metro = small_metro
    (metro.data / "keys/checkpoint").write_text("of another metro")
    (metro.data / "keys/secret").unlink()
    next(metro.data.glob("files/acts/*/*.pdf")).unlink()
    (metro.folder / "clock").write_text("-999999999")
    (no_fonts := tmp_path / "fonts.conf").write_text("<fontconfig/>")
    if DATABASE:
        with psycopg.connect(url := metro.env["DATABASE_URL"], autocommit=True) as server:
            server.execute(f"ALTER DATABASE {url.rpartition('/')[2]} SET synchronous_commit = off")
    assert metro.run("backup", "copy.zip").returncode == 1
    done = metro.run(
        "doctor",
        REDIS_URL=f"redis://:hunter2@127.0.0.1:{free_port()}/0",
        EMAIL_URL=f"smtp://metro:hunter2@127.0.0.1:{free_port()}",
        METRO_URL=f"http://127.0.0.1:{free_port()}",
        FONTCONFIG_FILE=str(no_fonts),
    )
    remedies = {
        "keys": "keys/",
        "files": "METRO_DATA_DIR",
        "clock": "NTP",
        "broker": "REDIS_URL",
        "mail": "EMAIL_URL",
        "fonts": "DejaVu",
        "address": "Start the web server",
        "workers": "metro run",
        "backups": "is missing",
    } | ({"settings": "synchronous_commit = on"} if DATABASE else {})
    problems = findings(done, "PROBLEM")
    assert (done.returncode, problems.keys()) == (1, remedies.keys()), done.stdout + done.stderr
    assert [subject for subject, words in remedies.items() if words not in problems[subject]] == []
    assert "hunter2" not in done.stdout + done.stderr


def test_with_the_database_down_the_rest_is_still_checked(small_metro):
    elsewhere = {
        "DATABASE_URL": f"postgres://metro:hunter2@127.0.0.1:{free_port()}/metro",
        "METRO_URL": f"http://127.0.0.1:{free_port()}",
    }
    done = small_metro.run("doctor", **elsewhere)
    assert "Start the database" in findings(done, "PROBLEM")["database"]
    assert ("workers" in findings(done, "skipped"), "keys" in findings(done, "ok")) == (True, True)
    failed = small_metro.run("backup", **elsewhere)
    assert (failed.returncode, "The database failed" in failed.stderr) == (1, True)
    assert "hunter2" not in done.stdout + done.stderr + failed.stderr
