from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command

from inspections.deadlines.models import Completion
from inspections.errors import Refused
from inspections.imports.uploading import apply_import
from inspections.journal.models import Entry
from inspections.rules.errors import InputError
from tests.importing import WHEELS, bring, bring_wheels, check, counts, problems, upload, worked

GOOD, THIN = "29;28,5;1,2;1,5", "24,8;28,5;1,2;1,5"
MEASUREMENT = ("readings", "wheelset.measurement")


def imported():
    return Entry.objects.with_state().filter(refers_to__kind="import").order_by("number")


def test_readings_are_judged_chained_and_marked_with_their_file_and_person(world):
    job = bring_wheels(world, f"101-1;01.03.2026;{THIN}", f"101-1;01.04.2026;{GOOD}")
    first, second = imported()
    assert (first.verdict, second.verdict) == ("unfit", "fit")
    assert first.results == world.measure(flange_thickness_left_mm="24,8").results
    assert (first.flags, first.author, first.signers) == (["imported"], world.admin, [])
    assert first.details == {"imported_from": "old book.csv", "row": 2}
    assert counts(job) == {"added": 2, "unfit": 1}
    call_command("verify")


def test_past_history_opens_a_defect_only_for_an_assets_latest_failure(world):
    rows = [f"101-1;01.04.2026;{GOOD}", f"101-1;01.03.2026;{THIN}"]
    bring_wheels(world, *rows, f"101-2;01.04.2026;{THIN}", f"101-2;01.03.2026;{GOOD}")
    assert [defect.asset.number for defect in world.open_defects()] == ["101-2"]
    assert world.causes() == ["defect"]


def test_a_later_row_that_left_the_failing_wheel_out_hides_nothing(world):
    bring_wheels(world, f"101-1;01.03.2026;{THIN}", "101-1;01.04.2026;;28,5;1,2;1,5")
    assert len(world.open_defects()) == 1


def test_of_two_rows_of_one_day_the_failure_counts(world):
    bring_wheels(world, f"101-1;01.03.2026;{THIN}", f"101-1;01.03.2026;{GOOD}")
    assert len(world.open_defects()) == 1


def test_history_opens_nothing_that_a_signed_measurement_has_since_found_fit(world):
    world.sign(world.measure(world.wheelsets[0]))
    world.measure(world.wheelsets[1])
    bring_wheels(world, f"101-1;01.03.2026;{THIN}", f"101-2;01.03.2026;{THIN}")
    assert [defect.asset.number for defect in world.open_defects()] == ["101-2"]


def test_every_failing_current_measurement_opens_a_defect(world):
    bring_wheels(world, f"101-1;01.03.2026;{THIN}", f"101-1;01.04.2026;{GOOD}", mode="current")
    assert len(world.open_defects()) == 1


def test_the_person_must_say_which_they_are(world):
    with pytest.raises(InputError, match="past history or current"):
        check(world, f"{WHEELS}\n101-1;01.03.2026;{GOOD}", *MEASUREMENT)


def test_deadlines_move_only_once_a_supervisor_has_signed_and_back_on_annulment(world, clock):
    world.run(km=10)
    clock.shift(timedelta(hours=1))
    credited = Completion.objects.filter(entry__refers_to__kind="import")
    rows = [f"{WHEELS};mileage_km", f"101-1;11.05.2026;{GOOD};0", f"101-2;11.05.2026;{THIN};0"]
    job = bring(world, "\n".join(rows), *MEASUREMENT, mode="history")
    assert not credited.exists()
    world.sign(job.entry, world.foreman)
    assert credited.get().asset.number == "101-1"
    world.annul(job.entry, by=world.chief)
    assert not credited.exists()


def test_an_imported_pass_closes_no_defect(world, clock):
    defect = world.thin_flange(world.wheelsets[0])
    clock.shift(timedelta(hours=1))
    job = bring_wheels(world, f"101-1;12.05.2026 05:00;{GOOD}", mode="current")
    world.sign(job.entry, world.foreman)
    with pytest.raises(InputError):
        world.repair(defect, imported().get())
    assert world.open_defects() == [defect]


def test_the_same_readings_again_double_nothing_however_they_are_written(world):
    bring_wheels(world, f"101-1;01.03.2026;{GOOD}")
    job = bring_wheels(world, "101-1;2026-03-01;29.0;28.50 мм;1.2;1.5", f"101-2;2026-03-01;{GOOD}")
    assert (counts(job), imported().count()) == ({"added": 1, "skipped": 1}, 2)


@pytest.mark.parametrize("mark", ["", "-", "н/д"])
def test_an_absent_reading_is_never_zero(world, mark):
    bring_wheels(world, f"101-1;01.03.2026;29;28,5;{mark};1,5")
    assert imported().get().verdict == "incomplete"


def test_a_date_in_slashes_is_asked_about_until_a_setting_settles_it(world):
    row = f"101-1;02/05/2026;{GOOD}"
    [problem] = check(world, f"{WHEELS}\n{row}", *MEASUREMENT, mode="history").summary["problems"]
    assert (problem["row"], problem["setting"]) == (2, "date_order")
    bring_wheels(world, row, date_order="day-first")
    assert (
        f"{imported().get().performed_at.astimezone(world.metro.calendar.zone):%F}" == "2026-05-02"
    )


def test_a_pass_dated_tomorrow_is_a_bad_row_and_a_failure_counts(world):
    job = check(world, f"{WHEELS}\n101-1;13.05.2026;{GOOD}", *MEASUREMENT, mode="history")
    assert problems(job) == [(2, "date", "This date is in the future.")]
    bring_wheels(world, f"101-1;13.05.2026;{THIN}")
    assert len(world.open_defects()) == 1


def test_a_merged_header_of_two_rows_under_a_title_and_a_totals_row(world):
    rows = (
        "Журнал обмера\n\nКолёсная пара;Дата;Толщина гребня, мм;;Прокат, мм;\n"
        ";;левое;правое;левое;правое\n"
        f"101-1;01.03.2026;{GOOD}\nИтого;;29;28,5;1,2;1,5\n"
    )
    bring(world, rows.encode("cp1251"), *MEASUREMENT, mode="history")
    assert imported().get().readings == world.measure().readings


def test_rules_adopted_after_the_check_are_the_ones_that_judge(world):
    job = check(world, f"{WHEELS}\n101-1;01.03.2026;{GOOD}", *MEASUREMENT, mode="history")
    world.adopt_rules(
        "procedures:\n  wheelset.measurement:\n    checks:\n"
        "      flange_thickness: {limits: [{min: 29}]}\n"
    )
    worked(world, apply_import(job=job, author=world.admin))
    assert imported().get().verdict == "unfit"


def test_verify_finds_an_altered_file(world, capsys):
    job = bring_wheels(world, f"101-1;01.03.2026;{GOOD}")
    job.original.write_text("other")
    with pytest.raises(CommandError):
        call_command("verify")
    assert "its file is missing or was altered" in capsys.readouterr().out


def test_a_fault_stands_until_a_later_record_has_looked_for_faults(world):
    rows = [f"{n};01.03.2026;{GOOD};axle_crack" for n in ("101-1", "101-2")]
    rows += [f"101-1;02.03.2026;{GOOD};", f"101-2;02.03.2026;{GOOD};none"]
    bring(world, "\n".join([f"{WHEELS};faults", *rows]), *MEASUREMENT, mode="history")
    assert [defect.asset.number for defect in world.open_defects()] == ["101-1"]


@pytest.mark.parametrize("how", ["rejected", "annulled"])
def test_a_failure_opens_once_the_import_that_replaced_it_is_withdrawn(world, how):
    passing = bring_wheels(world, f"101-1;01.04.2026;{GOOD}").entry
    bring_wheels(world, f"101-1;01.03.2026;{THIN}")
    assert world.open_defects() == []
    world.sign(passing, world.foreman, rejection="Wrong file" if how == "rejected" else None)
    if how == "annulled":
        world.annul(passing, by=world.chief)
    assert world.causes() == ["defect"]
    assert counts(bring_wheels(world, f"101-1;01.04.2026;{GOOD}")) == {"added": 1}


def test_annulling_one_file_does_not_drop_a_failure_that_another_brought_too(world):
    first = bring_wheels(world, f"101-1;01.03.2026;{THIN}").entry
    bring_wheels(world, f"101-1;01.03.2026;{THIN}", f"101-2;01.03.2026;{GOOD}")
    with pytest.raises(Refused, match="Annul that import first"):
        world.annul(world.sign(first, world.foreman), by=world.chief)


def test_a_pass_with_a_time_does_not_replace_a_failure_of_that_day_without_one(world):
    bring_wheels(world, f"101-1;01.03.2026 08:00;{GOOD}", f"101-1;01.03.2026;{THIN}")
    assert len(world.open_defects()) == 1


def test_the_notes_of_both_sides_are_kept(world):
    rows = "asset;date;side;flange_thickness_mm;tread_wear_mm;remark\n"
    rows += "101-1;01.03.2026;L;29;1,2;Wet\n101-1;01.03.2026;R;29;1,2;Scored\n"
    bring(world, rows, *MEASUREMENT, mode="history")
    assert imported().get().remark == "Wet; Scored"


def test_a_fixed_asset_is_not_carried_over_to_the_next_file(world):
    rows = f"{WHEELS.removeprefix('asset;')}\n01.03.2026;{GOOD}"
    bring(world, rows, *MEASUREMENT, mode="history", fixed={"asset": "101-1"})
    assert upload(world, rows, *MEASUREMENT).fixed == {}
