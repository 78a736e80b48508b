"""A recording from upload to act."""

import hashlib
import sys
from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.management import CommandError, call_command

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.approvals.posts import save_appointment
from inspections.journal.models import Entry
from inspections.mail.models import Message
from tests.district import COLUMNS, DESIGN, GEOMETRY_LIMITS, TO_THE_END, run_file, wide
from tests.pdfs import text_of
from tests.refusals import invalid, refused
from tests.spreadsheets import spreadsheet
from track.models import Recording, Rejudging
from track.recordings import processing
from track.recordings.uploading import settle_columns


def test_columns_are_chosen_once_and_the_next_file_needs_no_answer(world, district):
    district.record(run_file())
    without_cant = b"gauge,m\n1520,1\n1530,2\n"
    for content, state in (
        (run_file(), "done"),
        (without_cant, "done"),
        (b"m,gauge,Cant\n1,1520,30\n", "asking"),
    ):
        recording = district.upload(content)
        district.work_through()
        assert world.fresh(recording).state == state
    assert Entry.objects.filter(kind="recording").last().missing == ["cant_mm"]


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"gauge": "gauge"}, "metres"),
        ({"metres": "m"}, "gauge"),
        (COLUMNS | {"cant": "gauge"}, "cant"),
        (COLUMNS | {"cant": "level"}, "cant"),
        (COLUMNS | {"gauge_as": "deviation"}, "gauge_base_mm"),
    ],
)
def test_a_choice_of_columns_that_cannot_work_names_its_field(district, typed, field):
    with invalid(field):
        district.process(run_file(end=5), typed)


def test_only_the_uploader_answers_for_a_file_and_not_for_ever(world, district, clock):
    recording = district.upload(run_file(end=5))
    district.work_through()
    with refused("forbidden"):
        settle_columns(recording=recording, author=district.roadmaster, now=world.now, **COLUMNS)
    clock.shift(timedelta(days=8))
    district.work_through()
    assert (world.fresh(recording).state, recording.folder.exists()) == ("failed", False)


def test_a_retry_or_the_same_file_again_doubles_nothing(world, district):
    district.record(run_file())
    content, id_ = run_file(off=wide(5, 9)), uuid4()
    first, _same, second = (district.upload(content, id=each) for each in (id_, id_, uuid4()))
    with refused("conflict"):
        district.upload(run_file(), id=id_)
    district.work_through()
    district.work_through()
    assert [world.fresh(each).state for each in (first, second)] == ["done", "failed"]
    with invalid("file", "already in the journal"):
        district.upload(content)
    world.annul(world.fresh(first).entry, by=district.roadmaster)
    assert (world.open_defects(), district.record(content).verdict) == ([], "defect")


def test_an_upload_needs_the_right_a_recorder_and_a_past_date(world, district):
    with invalid("instrument"):
        district.upload(b"x", instrument=district.gauge)
    with invalid("measured_at"):
        district.upload(b"x", measured_at=world.now + timedelta(hours=1))
    with invalid("encoding"):
        district.upload(b"x", encoding="martian")
    with refused("forbidden"):
        district.upload(b"x", track=world.add("track", "9", "south"))


def test_findings_count_before_any_signature_and_the_dispatcher_hears_of_an_unfit_one(
    world, district
):
    entry = district.record(run_file(off=wide(1700, 1702, by=30)))
    assert (entry.state, district.states()[2]) == ("awaiting", "blocked")
    assert "1550" in Message.objects.get(person=world.dispatcher).text
    world.sign(entry, district.worker, rejection="Not sure")
    assert district.states()[2] == "blocked"


def test_a_worker_that_dies_leaves_nothing_half_done_and_another_takes_over(
    world, district, clock, monkeypatch
):
    district.record(run_file())
    recording = district.upload(run_file(off=wide(5, 9)))
    with monkeypatch.context() as patch:
        patch.setattr(
            "inspections.journal.transaction.JournalTransaction.announce_failures",
            lambda *_: sys.exit(),
        )
        with pytest.raises(SystemExit):
            district.work_through()
    district.work_through()
    assert (world.fresh(recording).state, world.open_defects()) == ("waiting", [])
    clock.shift(processing.LONGEST + timedelta(seconds=1))
    district.work_through()
    assert (world.fresh(recording).state, len(world.open_defects())) == ("done", 1)


def test_a_design_signed_during_the_analysis_is_the_one_that_judges(world, district, monkeypatch):
    district.record(run_file(end=5))
    recording, enter = district.upload(run_file(end=2000)), processing.enter_recording
    with monkeypatch.context() as patch:
        patch.setattr(
            processing,
            "enter_recording",
            lambda **given: district.lay_out(design=TO_THE_END) and enter(**given),
        )
        district.work_through()
    assert world.fresh(recording).state == "waiting"
    district.work_through()
    assert world.fresh(recording).entry.verdict == "fit"


def test_new_limits_judge_again_only_what_no_later_run_has_measured(world, district, clock):
    def kinks(*metres):
        return lambda metre: (7.5 if any(at <= metre <= at + 9 for at in metres) else 1, 0)

    old = district.sign(district.record(run_file(off=kinks(100, 1500))))
    clock.shift(timedelta(days=1))
    district.sign(district.record(run_file(end=1000)))
    world.adopt_rules(GEOMETRY_LIMITS)
    assert world.open_defects() == []
    district.work_through()
    assert [(d.check_key, d.start_mm // 100_000) for d in world.open_defects()] == [
        ("gauge_run_off", 14),
        ("gauge_run_off", 15),
    ]
    assert (world.fresh(old).verdict, Rejudging.objects.exists()) == ("fit", False)
    for defect in world.open_defects():
        world.void(defect, by=district.roadmaster)
    district.lay_out(design=[*DESIGN[:2], DESIGN[2] | {"cant_mm": 74}, *DESIGN[3:]])
    district.work_through()
    assert [defect.check_key for defect in world.open_defects()] == ["cross_level"]


@pytest.mark.parametrize("form", ["xls", "xlsx"])
def test_a_workbook_on_record_is_judged_again_though_it_is_over_todays_limits(
    world, district, monkeypatch, form
):
    lines = run_file(off=lambda metre: (7.5 if 100 <= metre <= 109 else 1, 0)).decode().split("\n")
    rows = [lines[1].split(","), *([*map(float, line.split(","))] for line in lines[2:])]
    district.sign(district.record(spreadsheet(form, rows)))
    for limit in ("MAX_XLS_BYTES", "MAX_WORKBOOK_BYTES"):
        monkeypatch.setattr(f"inspections.tables.reading.{limit}", 1000)
    world.adopt_rules(GEOMETRY_LIMITS)
    district.work_through()
    assert {defect.check_key for defect in world.open_defects()} == {"gauge_run_off"}
    assert not Rejudging.objects.exists()


def test_the_original_is_kept_under_the_entrys_hash(world, district, page, capsys):
    content = run_file(off=wide(5, 9))
    entry = district.sign(district.record(content, name="<b>проход.csv"))
    recording, client = entry.recording, page(district.worker)
    assert entry.details["file"]["sha256"] == hashlib.sha256(content).hexdigest()
    assert b"".join(client.get(f"/recordings/{entry.uuid}/file/").streaming_content) == content
    call_command("verify")
    recording.original.write_bytes(content.replace(b"1530", b"1520"))
    assert client.get(f"/recordings/{entry.uuid}/file/").status_code == 409
    with pytest.raises(CommandError):
        call_command("verify")
    recording.original.write_bytes(content)
    Recording.objects.update(report=recording.report | {"findings": []})
    with pytest.raises(CommandError):
        call_command("verify")
    assert capsys.readouterr().out.count("missing or was altered") == 2


def test_the_act_holds_the_chart_the_findings_and_the_gaps(district):
    entry = district.sign(
        district.record(run_file(off=wide(1005, 1012), skip=lambda m: 50 < m < 60))
    )
    html = act_html(Act.objects.get(sheet=entry.sheet))
    assert html.count('class="trace"') == 4
    text = text_of(render_pdf(html))
    for part in (
        "Акт проверки пути",
        "ПК 10+05 – ПК 10+12",
        "1530 мм",
        "ПК 0+50 – ПК 0+60",
        "West",
        "R 300",
    ):
        assert part in text


def test_the_chart_zooms_and_lists_the_findings_in_view(district, page):
    entry = district.record(run_file(off=lambda m: (10 if m in (100, 1500) else 2, 0)))
    client, address = page(district.worker), f"/recordings/{entry.uuid}/"
    for query, view, count in (
        ({}, "ПК 0 – ПК 18", 2),
        ({"from": 1_400_000, "to": 1_600_000}, "ПК 14 – ПК 16", 1),
        ({"place": "ПК 1"}, "ПК 0+90 – ПК 1+10", 1),
        ({"place": "West"}, "ПК 0 – ПК 2", 1),
        ({"from": "x", "to": 10**30}, "ПК 0 – ПК 18", 2),
        ({"from": 10**30, "to": -1}, "ПК 17+80 – ПК 18", 0),
    ):
        shown = client.get(address, query).text
        assert f'value="{view}"' in shown
        assert f"Findings on the stretch shown: {count}" in shown
    assert "is not a place" in client.get(address, {"place": "there"}).text


def test_judging_again_outlasts_a_small_repair_a_shorter_track_and_its_signers_post(
    world, district, clock
):
    district.sign(district.record(run_file(off=lambda metre: (2, 5 if metre == 600 else 3))))
    clock.shift(timedelta(hours=1))
    district.repair(
        world.open_defects()[0],
        world.sign(district.measure({"ПК 6": (1535, 80)}), district.worker)[0],
    )
    design = [*DESIGN[:2], DESIGN[2] | {"cant_mm": 78}, DESIGN[3], DESIGN[4] | {"end": "ПК 10"}]
    district.lay_out(end="ПК 10", design=design, sections=[], assets=[])
    world.save(
        save_appointment, district.district_head.appointments.get(), ends_on=world.now.date()
    )
    clock.shift(timedelta(days=1))
    district.work_through()
    assert [defect.place for defect in world.open_defects()] == ["ПК 4+50,5 – ПК 8+49,5"]


def test_a_rulebook_that_drops_twist_still_gets_its_act(world, district):
    world.adopt_rules(
        "procedures: {track.geometry: {readings: {twist_mm: null}, checks: {twist: null}}}"
    )
    assert Act.objects.get(sheet=district.sign(district.record(run_file())).sheet)


def test_a_workbook_too_large_to_read_is_refused_as_it_is_uploaded(district):
    """Or else a worker would load all of it, only to refuse it."""
    with invalid("file", "larger than 50 MB"):
        district.upload(b"PK\x03\x04" + bytes(50 * 1024 * 1024), "run.xlsx")
