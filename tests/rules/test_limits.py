import json
from collections import defaultdict
from decimal import Decimal
from functools import cache

import pytest

from inspections.rules.errors import InputError
from inspections.rules.judging import WITHIN, judge
from inspections.rules.loading import BUNDLED, load_rulebook
from tests.rules.limits import BOUNDS, LIMIT_CASES

BY_ID = {case["id"]: case for case in LIMIT_CASES}
BY_CHECK = defaultdict(list)
for _case in LIMIT_CASES:
    BY_CHECK[f"{_case['procedure']}/{_case['expect']['check']}"].append(_case)
SOUND = {bound.procedure: bound for bound in reversed(BOUNDS)}
RESULT_KEYS = ("status", "outcome", "speed_limit_kmh", "document", "clause", "standing")

REQUIRED = {
    "wheelset.measurement": """flange_thickness_left_mm flange_thickness_right_mm
        tread_wear_left_mm tread_wear_right_mm""",
    "car.inspection": "faults",
    "works_unit.inspection": "faults",
    "train.brake_test": "mode speed_kmh gradient_permille setting distance_m",
    "track.geometry": "gauge_mm cant_mm",
    "turnout.inspection": "blade_gap_mm blade_drop_mm check_gauge_mm wing_gauge_mm",
    "track.flooding": "water_level",
    "track.visibility": "visibility_m",
    "contact_rail.geometry": "height_mm offset_mm",
    "escalator.prestart": """magnet_gap_mm stopping_distance_mm emergency_brake_ready
        stop_switches_work idle_turns""",
    "escalator.brake_test": "brake direction speed_ms stopping_distance_mm",
    "escalator.examination": """stage speed_ms step_gap_mm skirt_gap_left_mm skirt_gap_right_mm
        comb_gap_mm""",
    "train_stop.inspection": "arm_offset_mm arm_height_mm",
    "signalling.supply": "voltage_v",
    "rail.insulation": "resistance_ohm_km",
    "lighting.battery_test": "duration_min",
    "sump.inspection": "below_outlet_mm above_strainer_mm",
}


def run(procedure, readings, passport, rulebook="ru-model"):
    return judge(load_rulebook(rulebook), procedure, readings=readings, passport=passport)


@cache
def judged(case_id):
    """The judgement, and the result of the check under test."""
    case = BY_ID[case_id]
    judgement = run(case["procedure"], case["readings"], case["passport"], case["rulebook"])
    wanted = (case["expect"]["check"], case["expect"]["side"])
    return judgement, next((r for r in judgement.results if (r.check, r.side) == wanted), None)


@pytest.mark.parametrize("check", BY_CHECK)
def test_a_reading_around_a_limit_gets_its_outcome_speed_and_citation(check):
    for case in BY_CHECK[check]:
        judgement, result = judged(case["id"])
        assert case["expect"] == case["expect"] | {
            "verdict": judgement.verdict,
            "speed_limit_kmh": judgement.speed_limit_kmh,
            "result": result and {key: getattr(result, key) for key in RESULT_KEYS},
        }, case


def test_the_cases_are_plain_json_with_ids_of_their_own():
    assert json.loads(json.dumps(LIMIT_CASES)) == LIMIT_CASES
    assert len(BY_ID) == len(LIMIT_CASES)


def trials_needed(rulebook):
    for procedure in rulebook.procedures.values():
        included = rulebook.procedures.get(procedure.spec.includes)
        for check in procedure.checks:
            if included and included.check(check.key, check.side) == check:
                continue
            place = (procedure.key, check.key, check.side)
            if not check.limits:
                yield (*place, None, "reached")
            for row, limit in enumerate(check.limits):
                yield (*place, row, "reached")
                for name in limit.bounds if not limit.band else ():
                    yield from ((*place, row, f"{trial} {name}") for trial in ("at", "past"))


def trials_made(case):
    _, result = judged(case["id"])
    if result is None or result.status == "lacking":
        return
    place = (case["procedure"], result.check, result.side, result.row)
    yield (*place, "reached")
    for name, bound in result.limit.items():
        value, figure = Decimal(result.value), Decimal(bound)
        if value == figure:
            yield (*place, f"at {name}")
        elif not WITHIN[name](value, figure):
            yield (*place, f"past {name}")


@pytest.mark.parametrize("name", BUNDLED)
def test_every_row_bound_and_fault_of_a_rulebook_is_exercised_by_a_case(name):
    cases = [case for case in LIMIT_CASES if case["rulebook"] == name]
    made = {trial for case in cases for trial in trials_made(case)}
    assert [trial for trial in trials_needed(load_rulebook(name)) if trial not in made] == []


@pytest.mark.parametrize("name", BUNDLED)
def test_every_row_of_a_table_is_exercised_by_a_case(name):
    tried = {
        (case["passport"]["locomotive"], case["readings"]["route"], Decimal(result.limit["max"]))
        for case in BY_CHECK["works_train.formation/trailing_mass"]
        if case["rulebook"] == name and (result := judged(case["id"])[1])
    }
    procedures = load_rulebook(name).procedures.values()
    tables = [table for procedure in procedures for table in procedure.spec.tables.values()]
    assert {tuple(row) for table in tables for row in table.rows} <= tried


def test_each_kind_of_maintenance_includes_the_whole_car_inspection():
    procedures = load_rulebook("ru-model").procedures
    for kind in ("to1", "to2", "to3", "tr1", "tr2", "tr3", "sr", "kr"):
        checks = procedures[f"maintenance.{kind}"].checks
        assert all(check in checks for check in procedures["car.inspection"].checks)
        assert "faults" in run(f"maintenance.{kind}", {"coupler_gap_mm": 1}, {}).missing


@pytest.mark.parametrize("procedure", REQUIRED)
def test_an_empty_record_lacks_exactly_the_required_readings(procedure):
    judgement = run(procedure, {}, SOUND[procedure].passport)
    assert judgement.verdict == "incomplete"
    assert set(judgement.missing) == set(REQUIRED[procedure].split())


def test_no_empty_record_is_fit():
    for procedure in load_rulebook("ru-model").procedures:
        assert run(procedure, {}, {}).verdict == "incomplete", procedure


def test_leaving_out_a_passport_value_never_turns_a_failure_into_fit():
    # Absent, these mean straight track, no cant, the present standard, an electric train, and
    # track on which only the metro's own stock runs.
    meaningful = {"radius_m", "design_cant_mm", "nominal_gauge_mm", "works_unit", "main_line_stock"}
    for case in LIMIT_CASES:
        if case["rulebook"] == "ru-model" and case["expect"]["verdict"] != "fit":
            for key in case["passport"].keys() - meaningful:
                passport = case["passport"] | {key: None}
                assert run(case["procedure"], case["readings"], passport).verdict != "fit", case


def test_every_failure_is_reported_and_the_worst_is_the_verdict():
    faults = ["seal_missing", "als_ars", "wheelset_seized"]
    readings = {"faults": faults, "coupler_gap_mm": "5,1"}
    judgement = run("car.inspection", readings, {"als_primary": False})
    assert (judgement.verdict, judgement.speed_limit_kmh) == ("unfit", 10)
    assert {finding.check for finding in judgement.findings} == {*faults, "coupler_gap"}


def test_only_a_derailment_or_collision_needs_an_inspection_to_clear_it():
    for procedure in ("car.inspection", "works_unit.inspection"):
        checks = load_rulebook("ru-model").procedures[procedure].checks
        assert {check.key for check in checks if check.needs_inspection} == {"derailed", "collided"}


def test_only_signed_readings_may_be_negative():
    accepted = set()
    for procedure in load_rulebook("ru-model").procedures.values():
        for key in (k for k, reading in procedure.readings.items() if reading.field.type != "text"):
            try:
                run(procedure.key, {key: "-1"}, {})
            except InputError:
                continue
            accepted.add(key)
    assert accepted == {
        *("gradient_permille", "cant_mm", "cross_level_mm", "settlement_mm"),
        *("twist_mm", "gauge_run_off_permille", "level_mm", "alignment_mm", "potential_v"),
    }


@pytest.mark.parametrize(
    ("procedure", "readings"),
    [
        ("escalator.brake_test", {"stopping_distance_mm": "0"}),
        ("car.inspection", {"faults": ["axle_crack"]}),
        ("car.inspection", {"coupler_gap_mm": "NaN"}),
        ("car.inspection", {"coupler_gap": "1"}),
        ("track.flooding", {"water_level": "dry"}),
        ("train.running_in_formation", {"working_cars": "2.5"}),
    ],
)
def test_an_impossible_reading_gets_no_verdict(procedure, readings):
    with pytest.raises(InputError):
        run(procedure, readings, {})
