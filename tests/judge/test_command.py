import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from inspections.rules.language import translator
from tests.cases import DATA
from tests.judge.command import GOOD_WHEELS, WHEELS, judge

MANAGE = Path(__file__).resolve().parents[2] / "manage.py"
CLEAN = DATA / "files" / "wheels.csv"
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

pytestmark = pytest.mark.process


def metro_judge(*arguments, python=(), environment=None, **options):
    return subprocess.run(
        [sys.executable, *python, MANAGE, "judge", *arguments],
        env=os.environ | {"LANGUAGE": "", "LC_ALL": "C.UTF-8"} | (environment or {}),
        encoding="utf-8",
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
    )


def test_people_get_a_table_with_limits_clauses_and_a_count():
    lines = judge(CLEAN, *WHEELS).out.splitlines()
    assert lines[0].split() == ["Row", "Record", "Date", "Verdict", "Details"]
    assert lines[2].split()[:4] == ["3", "КП-0413", "2026-05-02", "Unfit"]
    assert "24.8 mm, allowed 25 … 33 mm" in lines[2]
    assert "clause 12.3" in lines[2]
    assert "Missing: Flange thickness, right" in lines[4]
    assert lines[-1] == "Records: 4. Unfit: 1. Incomplete: 1. Fit: 2."


def test_every_case_can_be_shown_to_people():
    for path in (DATA / "cases").glob("*.jsonl"):
        assert f"Records: {len(path.read_bytes().splitlines())}." in judge(path).out


def test_control_characters_in_a_file_do_not_reach_the_terminal(tmp_path):
    (tmp_path / "in.jsonl").write_text(json.dumps({"id": "\x1b[2J"}))
    assert "\x1b" not in judge(tmp_path / "in.jsonl").out


def test_standard_input_is_judged_without_django_or_new_files(tmp_path):
    line = json.dumps({"readings": GOOD_WHEELS})
    run = metro_judge("-", "--json", *WHEELS, python=["-X", "importtime"], input=line, cwd=tmp_path)
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (0, "fit")
    assert "django" not in run.stderr
    assert not list(tmp_path.iterdir())


def test_the_language_comes_from_the_option_or_else_the_environment():
    ukrainian = {"LANGUAGE": "de:uk_UA"}
    assert "Товщина гребеня" in metro_judge(CLEAN, *WHEELS, environment=ukrainian).stdout
    run = metro_judge(CLEAN, *WHEELS, "--language", "ru", environment=ukrainian)
    assert "Толщина гребня" in run.stdout


def test_a_host_program_gets_its_translator_back():
    before = translator.gettext, translator.language
    judge(CLEAN, *WHEELS, "--language", "ru")
    assert (translator.gettext, translator.language) == before


def test_an_ascii_terminal_loses_nothing(tmp_path):
    path = tmp_path / "колёса.csv"
    path.write_text(CLEAN.read_text("utf-8").replace("asset", "Номер"), "utf-8")
    arguments = (path, *WHEELS, "--map", "Номер=asset")
    assert metro_judge(*arguments, environment=ASCII_LOCALE).returncode == 0
    first = metro_judge(*arguments, "--json", environment=ASCII_LOCALE).stdout.splitlines()[0]
    assert json.loads(first)["asset"] == "КП-0412"


def test_a_closed_pipe_ends_the_command_quietly():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    run = metro_judge(CLEAN, *WHEELS, stdout=writing_end)
    os.close(writing_end)
    assert (run.returncode, run.stderr) == (141, "")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["no-such.csv", *WHEELS], "Cannot read “no-such.csv”"),
        ([DATA, *WHEELS], "Cannot read"),
        ([CLEAN], "needs --procedure"),
        ([CLEAN, "--procedure", "wheels"], "wheelset.measurement"),
        ([CLEAN, *WHEELS, "--rulebook", "no-such"], "ru-model"),
        ([CLEAN, *WHEELS, "--rulebook", CLEAN], "wheels.csv"),
        ([CLEAN, *WHEELS, "--passport", "vehicle=tram"], "--passport: vehicle"),
        ([CLEAN, *WHEELS, "--passport", "vehicle"], "“=”"),
    ],
)
def test_a_command_that_cannot_start_says_why(arguments, cause):
    run = judge(*arguments)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_help_is_not_an_error():
    run = judge("--help")
    assert run.status == 0
    assert "--date-order" in run.out
