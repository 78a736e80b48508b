import csv
import io
import json
import subprocess
from datetime import UTC, datetime

import pytest
from django.core.management import CommandError, call_command

from inspections.register.models import Station
from tests.importing import workbook
from tests.servers import METRO


def test_entries_go_out_as_filtered_with_real_numbers_local_times_and_text_as_text(
    world, page, clock
):
    clock.move_to(datetime(2026, 5, 12, 21, 30, tzinfo=UTC))
    world.measure(remark="=1+1"), world.maintain()
    client, asked = page(world.foreman), {"procedure": "wheelset.measurement"}
    [row] = workbook(client.get("/journal/", asked | {"export": "xlsx"}))
    assert row["Done at (Europe/Kyiv)"] == datetime.fromisoformat("2026-05-13 00:30")
    assert (row["Note"], 28.5 in row.values()) == ("=1+1", True)
    text = b"".join(client.get("/journal/", asked | {"export": "csv"})).decode("utf-8-sig")
    assert next(csv.DictReader(io.StringIO(text)))["Note"] == "'=1+1"


def test_an_export_holds_nothing_of_another_depot(world, page):
    world.add("car", "900", "south")
    rows = workbook(page(world.outsider).get("/assets/", {"export": "xlsx"}))
    assert [row["Number"] for row in rows] == ["900"]


@pytest.mark.process
def test_an_auditor_checks_a_journal_without_the_database(world, page, tmp_path):
    journal = world.sign(world.measure(remark="As found")).journal
    address, file = f"/journal/books/{journal.id}/file/", tmp_path / "book.jsonl"
    assert page(world.foreman).get(address).status_code == 403
    lines = list(page(world.auditor).get(address))

    def verdict(lines):
        file.write_bytes(b"".join(lines))
        env = {"METRO_DATA_DIR": str(tmp_path / "none"), "DATABASE_URL": "postgres://127.0.0.1:1/x"}
        done = subprocess.run([*METRO, "verify", file], env=env, capture_output=True, text=True)
        return done.returncode, done.stdout

    head = json.loads(lines[0])
    assert verdict(lines)[0] == 0
    assert (head["head"], (tmp_path / "none").exists()) == (world.fresh(journal).head, False)
    assert "was altered" in verdict(line.replace(b"As found", b"As wished") for line in lines)[1]
    assert "does not follow" in verdict([*lines[:-3], *lines[-2:]])[1]
    assert "short of its head" in verdict(lines[:-1])[1]
    assert verdict([b"\xff"])[0] == 1


def test_the_commands_check_apply_and_export(world, tmp_path, capsys):
    (file := tmp_path / "stops.csv").write_text("1;Hill\n2;Port\n")
    command = ("import", "stations", file, "--map=2=name", "--set=line=Red")
    call_command(*command, "--dry-run")
    assert ("New: 2" in capsys.readouterr().out, Station.objects.count()) == (True, 0)
    call_command(*command)
    for kind in ("entries", "defects", "deadlines", "people", "assets", "stations"):
        call_command("export", kind, file, "--language=en")
    assert file.read_text("utf-8-sig").split() == ["Station,Line", "Hill,Red", "Port,Red"]
    file.write_text("Station,Line\nVale,\n")
    with pytest.raises(CommandError, match="Bad rows: 1"):
        call_command("import", "stations", file)
    assert "Row 2, column “Line”" in capsys.readouterr().out
