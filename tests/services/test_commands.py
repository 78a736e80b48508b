import os
import pty
import socket
import stat
import subprocess

import pytest

PASSWORD = {"METRO_ADMIN_PASSWORD": "a long phrase"}
INIT = ("init", "--name", "Real", "--time-zone", "Europe/Moscow")
SHOW = "from inspections.register.models import *; m = Metro.objects.get(); print({})"


@pytest.fixture
def metro(installation):
    return installation


def shown(metro, expression):
    return metro.run("shell", "-v", "0", "-c", SHOW.format(expression)).stdout.strip()


def test_init_sets_up_an_empty_metro_once_and_the_demo_keeps_out_of_it(metro):
    assert metro.run("verify").returncode == 2
    done = metro.run(*INIT, "--period", "wheelset_full_examination=48 months,400000km", **PASSWORD)
    assert "wheelset_ordinary_examination" in done.stdout
    assert "wheelset_full_examination" not in done.stdout
    assert (
        shown(metro, "m.time_zone, m.is_demo, Person.objects.count(), Asset.objects.count()")
        == "Europe/Moscow False 1 0"
    )
    assert stat.S_IMODE((metro.folder / "data/keys/secret").stat().st_mode) == 0o600
    assert "already set up" in metro.run(*INIT, **PASSWORD).stderr
    assert "is a real metro" in metro.run("demo", "--no-serve").stderr
    assert metro.run("verify").returncode == 0


def test_init_names_what_is_wrong_and_leaves_nothing_behind(metro):
    (metro.folder / "ours.yaml").write_text(
        "name: ours\ntitle: Ours\nextends: ru-2002\nperiodz: {}\n"
    )
    for arguments, env, named in (
        (("init", "--name", "Real"), PASSWORD, "--time-zone is needed"),
        ((*INIT, "--time-zone", "Mars"), PASSWORD, "--time-zone: Unknown time zone"),
        ((*INIT, "--rulebook", "ours.yaml"), PASSWORD, "ours.yaml: periodz: Unknown key"),
        (INIT, {"METRO_ADMIN_PASSWORD": "1234"}, "password: This password is too short"),
    ):
        failed = metro.run(*arguments, **env)
        assert (failed.returncode, named in failed.stderr, "Traceback" in failed.stderr) == (
            1,
            True,
            False,
        )
    assert metro.run(*INIT, **PASSWORD).returncode == 0


def test_init_asks_at_a_terminal_also_for_the_periods_and_again_after_a_slip(metro):
    keyboard, terminal = pty.openpty()
    os.write(
        keyboard, "Asked\nKyiv\nEurope/Kyiv\nua\nuk\nua-2017\n\n\nsoon\n24 місяці\n\n\n".encode()
    )
    command, env = [*metro.command, "init"], metro.env | PASSWORD
    done = subprocess.run(
        command, env=env, stdin=terminal, capture_output=True, text=True, timeout=120
    )
    os.close(keyboard)
    os.close(terminal)
    assert "ваш строк, наприклад 24 місяці" in done.stdout
    period = "m.rulebook.periods['wheelset_ordinary_examination'].every.months"
    assert shown(metro, f"m.name, m.language, {period}") == "Asked uk 24"


def test_a_taken_port_is_named_before_anything_starts(metro):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        failed = metro.run("demo", "--port", str(taken.getsockname()[1]))
    assert (failed.returncode, "Choose another port" in failed.stderr) == (1, True)


def test_usage_creates_no_data_folder(metro):
    assert "judge" in metro.run("--help").stdout
    assert list(metro.folder.iterdir()) == []
