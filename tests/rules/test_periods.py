from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from inspections.rules.loading import BUNDLED, load_rulebook
from inspections.rules.periods import Calendar, Usage, work_out_due
from inspections.rules.schema import Interval
from tests.rules.bounds import commentary, operators, provisional, rule

KYIV = ZoneInfo("Europe/Kyiv")
SECOND = timedelta(seconds=1)
NOTES = provisional("study-notes")
BLOCKS, REPORTED = True, False
YEARLY, HALF_YEARLY, QUARTERLY, MONTHLY = ({"months": n} for n in (12, 6, 3, 1))

# The figure (None where the operator sets it), whether it blocks, its source, the work it asks for.
PERIODS = {
    "to1": ({"hours": 20}, BLOCKS, commentary("15.1"), "maintenance.to1"),
    "to2": ({"km": 3750, "window_km": 1000, "days": 14}, BLOCKS, NOTES, "maintenance.to2"),
    "to3": ({"km": 7500, "window_km": 2000, "months": 1}, BLOCKS, NOTES, "maintenance.to3"),
    "tr1": (HALF_YEARLY, BLOCKS, NOTES, "maintenance.tr1"),
    "tr2": ({"months": 24}, BLOCKS, NOTES, "maintenance.tr2"),
    "tr3": ({"months": 48}, BLOCKS, NOTES, "maintenance.tr3"),
    "sr": ({"km": 960_000, "window_km": 40_000}, BLOCKS, NOTES, "maintenance.sr"),
    "kr": ({"km": 2_880_000, "window_km": 120_000}, BLOCKS, NOTES, "maintenance.kr"),
    "wheelset_measurement": (
        {"km": 30_000, "window_km": 5000},
        BLOCKS,
        commentary("12.4"),
        "wheelset.measurement",
    ),
    "wheelset_ordinary_examination": (
        None,
        BLOCKS,
        operators("12.1"),
        "wheelset.ordinary_examination",
    ),
    "wheelset_full_examination": (None, BLOCKS, operators("12.1"), "wheelset.full_examination"),
    "reservoir_own_test": (
        {"months": 54},
        REPORTED,
        commentary("14.6"),
        "reservoir.hydraulic_test",
    ),
    "reservoir_test": ({"months": 54}, BLOCKS, commentary("14.6"), "car.reservoir_test"),
    "train_brake_test": (HALF_YEARLY, REPORTED, commentary("13.1"), "train.brake_test"),
    "commission_inspection": (
        HALF_YEARLY,
        REPORTED,
        commentary("14.3"),
        "train.commission_inspection",
    ),
    "works_train_formation": (
        {"operating_days": 1},
        BLOCKS,
        provisional("ua-2017", "VIII.2.10"),
        "works_train.formation",
    ),
    "works_unit_inspection": (HALF_YEARLY, REPORTED, commentary("13.5"), "works_unit.inspection"),
    "works_unit_brake_test": (HALF_YEARLY, REPORTED, commentary("13.5"), "train.brake_test"),
    "works_unit_servicing": (
        None,
        BLOCKS,
        operators("VIII.2.12", "ua-2017"),
        "works_unit.servicing",
    ),
    "track_recording": (MONTHLY, REPORTED, rule("3.4"), "track.recording"),
    "clearance_run": (YEARLY, REPORTED, rule("3.4"), "track.clearance"),
    "rail_flaw_detection": (None, REPORTED, operators("3.11"), "rail.flaw_detection"),
    "tunnel_levelling": ("by age", REPORTED, rule("3.4"), "tunnel.levelling"),
    "tunnel_walk": ({"days": 1}, REPORTED, commentary("10.1"), "tunnel.walk"),
    "structure_passport_check": (YEARLY, REPORTED, commentary("2.3"), "structure.passport_check"),
    "flood_season_inspection": (None, REPORTED, operators("10.1"), "structure.seasonal_inspection"),
    "turnout_inspection": (MONTHLY, REPORTED, commentary("17.11"), "turnout.inspection"),
    "escalator_prestart": ({"operating_days": 1}, BLOCKS, rule("8.13"), "escalator.prestart"),
    "escalator_examination": (
        YEARLY,
        BLOCKS,
        commentary("8.3"),
        "escalator.examination",
    ),
    "escalator_brake_test": (None, REPORTED, operators("8.5"), "escalator.brake_test"),
    "escalator_overhaul": (None, REPORTED, operators("8.19"), "escalator.overhaul"),
    "signal_visibility": (MONTHLY, REPORTED, rule("6.55"), "signals.visibility"),
    "signal_visibility_quarterly": (
        QUARTERLY,
        REPORTED,
        rule("6.55"),
        "signals.quarterly_visibility",
    ),
    "train_radio": (MONTHLY, REPORTED, rule("6.55"), "train_radio.check"),
    "train_radio_quarterly": (QUARTERLY, REPORTED, rule("6.55"), "train_radio.quarterly_check"),
    "train_stop_arm": (YEARLY, REPORTED, commentary("6.24"), "train_stop.inspection"),
    "sewage_tank_cleaning": (QUARTERLY, REPORTED, commentary("9.3"), "sewage_tank.cleaning"),
    **{
        procedure.replace(".", "_"): (None, REPORTED, operators("", "local"), procedure)
        for procedure in (
            *("signalling.supply", "traction.supply", "rail.insulation", "lighting.battery_test"),
            *("sump.inspection", "station_doors.check", "hanging_sign.check"),
        )
    },
    "turnout_inspection_quarterly": (
        QUARTERLY,
        REPORTED,
        provisional("ru-2002-unseen", "10.2"),
        "turnout.quarterly_inspection",
    ),
    "lift_check": (None, REPORTED, operators("98", "ru-model"), "lift.check"),
    **{
        key: (None, REPORTED, operators(clause), procedure)
        for key, clause, procedure in (
            ("device_overhaul", "14.6", "car.device_overhaul"),
            ("bogie_overhaul", "14.1", "component.overhaul"),
            ("traction_motor_overhaul", "14.1", "component.overhaul"),
            ("compressor_overhaul", "14.1", "component.overhaul"),
            ("coupler_overhaul", "14.1", "component.overhaul"),
            ("reservoir_examination", "14.6", "car.reservoir_examination"),
            ("rail_walk", "3.11", "rail.walk"),
            ("point_machine_check", "6.28", "turnout.point_machine"),
            ("fouling_mark_check", "3.30", "turnout.fouling_mark"),
            ("escalator_servicing", "8.12", "escalator.servicing"),
            ("escalator_running_repair", "8.12", "escalator.running_repair"),
            ("signal_lamp_check", "6.55", "signals.track_visibility"),
            ("shunt_test", "6.56", "track_circuit.shunt_test"),
            ("rail_potential", "7.4", "rail.potential"),
            ("tunnel_fan_check", "9.1", "tunnel_fan.check"),
            ("pump_check", "9.3", "pump_station.check"),
            ("hydrant_check", "9.5", "hydrant.check"),
        )
    },
}
OWN_SOURCES = {
    # The clause asks for a waybill; that it lasts one operating day is our decision.
    ("ua-2017", "works_train_formation"): provisional("ua-2017", "VIII.2.10"),
    ("ru-model", "track_recording"): rule("90, 103", "ru-model"),
    ("ru-model", "clearance_run"): rule("90", "ru-model"),
    ("ru-model", "rail_flaw_detection"): operators("91", "ru-model"),
    ("ru-model", "tunnel_levelling"): rule("91", "ru-model"),
    ("ru-model", "turnout_inspection"): rule("93", "ru-model"),
    ("ua-2017", "works_unit_inspection"): rule("VIII.2.13", "ua-2017"),
}


def at(text):
    """A local time, in UTC so that sums are in real hours."""
    moment = datetime.fromisoformat(text)
    return (moment if moment.tzinfo else moment.replace(tzinfo=KYIV)).astimezone(UTC)


def due(key, done, *, km="0", hours="0", book="ru-model", built=None, every=None, starts=time(3)):
    rulebook = load_rulebook(book)
    period = rulebook.periods[key]
    return work_out_due(
        period.model_copy(update={"every": Interval(**every)}) if every else period,
        done_at=at(done) if done else None,
        used=Usage(Decimal(hours), Decimal(km)),
        calendar=Calendar(KYIV, starts),
        settings=rulebook.settings,
        built_on=date.fromisoformat(built) if built else None,
    )


@pytest.mark.parametrize("name", BUNDLED)
def test_a_rulebook_holds_every_period_with_its_figure_blocking_and_source(name):
    periods = load_rulebook(name).periods
    assert periods.keys() == PERIODS.keys()
    for key, (figure, blocks, source, work) in PERIODS.items():
        period = periods[key]
        found = period.every.model_dump(exclude_defaults=True) if period.every else None
        assert ("by age" if period.by_age else found) == figure, key
        assert period.blocks == (blocks or (name, key) == ("ru-model", "tunnel_levelling")), key
        cited = (period.source.doc, period.source.clause, period.source.standing)
        assert cited == OWN_SOURCES.get((name, key), source.under(name)), key
        assert period.procedures[0] == work, key


def test_heavier_maintenance_counts_for_lighter_and_never_the_reverse():
    escalation = ["to1", "to2", "to3", "tr1", "tr2", "tr3", "sr", "kr"]
    periods = load_rulebook("ru-model").periods
    for rung, key in enumerate(escalation):
        assert periods[key].procedures == [
            *(f"maintenance.{kind}" for kind in escalation[rung:]),
            "car.commissioning",
        ]


@pytest.mark.parametrize("name", BUNDLED)
def test_a_knowledge_test_lasts_three_years_and_a_drivers_two(name):
    rulebook = load_rulebook(name)
    certificates = rulebook.contents.certificates
    worker, driver = (certificates[rulebook.posts[key].certificate] for key in ("fitter", "driver"))
    assert (worker.valid_months, worker.source.clause) == (36, "89, 206")
    assert worker.source.standing == "provisional"
    if name == "ru-model":  # which sets it only for those who run traffic or serve passengers
        assert (worker.rule_for.source.clause, worker.rule_for.source.standing) == ("206", "rule")
        assert {"dispatcher", "fitter"} & set(worker.rule_for.posts) == {"dispatcher"}
    assert (driver.valid_months, driver.source.clause) == (24, "18.36")


@pytest.mark.parametrize(
    ("key", "done", "last_day"),
    [
        ("turnout_inspection", "2025-01-15 09:00", "2025-02-15"),
        ("turnout_inspection", "2025-01-31 09:00", "2025-02-28"),
        ("turnout_inspection", "2024-01-31 09:00", "2024-02-29"),
        ("turnout_inspection", "2025-02-28 09:00", "2025-03-28"),
        ("turnout_inspection", "2025-12-31 23:59", "2026-01-31"),
        ("turnout_inspection", "2025-06-01 00:30", "2025-07-01"),  # still May in UTC
        ("turnout_inspection", "2025-09-26 12:00", "2025-10-26"),  # a day of 25 hours
        ("train_brake_test", "2025-08-31 09:00", "2026-02-28"),
        ("escalator_examination", "2024-02-29 09:00", "2025-02-28"),
        ("reservoir_test", "2021-03-10 09:00", "2025-09-10"),
        ("to2", "2025-03-20 09:00", "2025-04-03"),
        ("tunnel_walk", "2025-03-29 02:00", "2025-03-30"),  # a day of 23 hours
    ],
)
def test_work_is_in_time_to_the_end_of_its_local_day(key, done, last_day):
    standing, last_second = due(key, done), at(f"{last_day} 23:59:59")
    assert standing.due_on == date.fromisoformat(last_day)
    assert standing.state(last_second) == "near"
    assert standing.state(last_second + SECOND) == "overdue"


@pytest.mark.parametrize(
    ("km", "state"),
    [
        ("23999.9", "ok"),
        ("24000", "near"),
        ("29999.9", "near"),
        ("30000", "due"),
        ("35000", "due"),
        ("35000.1", "overdue"),
    ],
)
def test_a_window_is_due_at_its_nominal_and_overdue_past_its_upper_end(km, state):
    assert due("wheelset_measurement", "2020-01-01", km=km).state(at("2025-01-01")) == state


@pytest.mark.parametrize(("hours", "state"), [("15", "ok"), ("20", "near"), ("20.01", "overdue")])
def test_twenty_hours_on_the_line_are_allowed_and_no_more(hours, state):
    assert due("to1", "2025-01-01", hours=hours).state(at("2025-06-01")) == state


@pytest.mark.parametrize(
    ("km", "now", "state"),
    [
        ("100", "2025-05-02", "ok"),
        ("3750", "2025-05-02", "due"),
        ("4751", "2025-05-02", "overdue"),
        ("0", "2025-05-16", "overdue"),
        ("4000", "2025-05-16", "overdue"),
    ],
)
def test_the_first_measure_reached_counts(km, now, state):
    assert due("to2", "2025-05-01 10:00", km=km).state(at(now)) == state


def test_the_earliest_of_several_calendar_measures_counts():
    every = {"days": 30, "months": 1}
    assert due("to3", "2025-02-01", every=every).due_on == date(2025, 3, 1)
    assert due("to3", "2025-03-01", every=every).due_on == date(2025, 3, 31)


def test_notice_of_a_long_period_is_capped_in_days():
    standing = due("escalator_examination", "2024-07-20 12:00")
    assert standing.state(at("2025-07-07") - SECOND) == "ok"
    assert standing.state(at("2025-07-07")) == "near"


@pytest.mark.parametrize(
    ("done", "starts", "ends"),
    [
        ("2025-06-10 05:00", time(3), "2025-06-11 03:00+03:00"),
        ("2025-06-10 03:00", time(3), "2025-06-11 03:00+03:00"),
        ("2025-06-10 02:59", time(3), "2025-06-10 03:00+03:00"),
        # On 30 March the clocks jump from 03:00 to 04:00.
        ("2025-03-29 05:00", time(3), "2025-03-30 04:00+03:00"),
        ("2025-03-30 04:00", time(3), "2025-03-31 03:00+03:00"),
        ("2025-03-29 05:00", time(4, 30), "2025-03-30 04:30+03:00"),
        # On 26 October the hour from 03:00 comes twice; the day starts at the first.
        ("2025-10-25 05:00", time(3), "2025-10-26 03:00+03:00"),
        ("2025-10-25 05:00", time(4, 30), "2025-10-26 04:30+02:00"),
        ("2025-10-26 03:10+03:00", time(3, 30), "2025-10-26 03:30+03:00"),
        ("2025-10-26 03:10+02:00", time(3, 30), "2025-10-27 03:30+02:00"),
    ],
)
def test_a_prestart_check_lasts_for_its_own_operating_day(done, starts, ends):
    standing = due("escalator_prestart", done, starts=starts)
    assert standing.state(at(ends) - SECOND) != "overdue"
    assert standing.state(at(ends)) == "overdue"


@pytest.mark.parametrize(
    ("built", "by_model_rules", "by_the_others"),
    [
        ("2025-01-01", 1, 1),
        ("2020-06-02", 1, 1),
        ("2020-06-01", 3, 3),
        ("2015-06-01", 3, 3),
        ("2015-05-31", 5, 3),
        ("2013-06-01", 5, 3),
        ("2013-05-31", 5, 5),
        (None, 1, 1),
    ],
)
def test_levelling_goes_by_the_tunnels_age_when_last_done(built, by_model_rules, by_the_others):
    for book in BUNDLED:
        years = by_model_rules if book == "ru-model" else by_the_others
        standing = due("tunnel_levelling", "2025-06-01 02:00", book=book, built=built)
        assert standing.due_on == date(2025 + years, 6, 1), book


@pytest.mark.parametrize(
    ("done", "next_due"),
    [
        ("2025-02-25", "2025-05-15"),
        ("2025-03-01", "2025-05-15"),
        ("2025-03-10", "2025-05-15"),
        ("2025-05-10", "2026-03-01"),
        ("2025-06-20", "2026-03-01"),
    ],
)
def test_work_a_little_early_or_late_counts_for_its_set_date(done, next_due):
    standing = due("flood_season_inspection", done, every={"dates": ["05-15", "03-01"]})
    assert standing.due_on == date.fromisoformat(next_due)


def test_work_months_ahead_of_a_set_date_does_not_count_for_it():
    standing = due("flood_season_inspection", "2025-10-15", every={"dates": ["05-15", "03-01"]})
    assert standing.due_on == date(2026, 3, 1)


def test_with_no_history_work_is_overdue_unless_its_figure_is_unset():
    for key, (figure, *_) in PERIODS.items():
        assert due(key, None).state(at("2025-01-01")) == ("overdue" if figure else "unset"), key


def test_doing_the_work_does_not_settle_an_unset_period():
    assert due("wheelset_full_examination", "2025-01-01").state(at("2025-01-02")) == "unset"
