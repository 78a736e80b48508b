import json

import pytest

from tests.cases import CASES, DATA
from tests.judge.command import GOOD_WHEELS, WHEELS, judge, judge_text

GOOD = json.dumps({"id": "good", "readings": GOOD_WHEELS})


@pytest.fixture
def lines(tmp_path):
    return lambda text, *arguments: judge_text(tmp_path / "in.jsonl", text, *arguments)


def test_every_case_gets_its_expected_result_in_order():
    def summary(record):
        if "error" in record:
            return {"error": True}
        return {
            "verdict": record["verdict"],
            "checks": sorted({finding["check"] for finding in record["findings"]}),
            "speed_limit_kmh": record["speed_limit_kmh"],
        }

    paths = sorted((DATA / "cases").glob("*.jsonl"))
    records = [record for path in paths for record in judge(path, "--json").records]
    assert [(r["id"], summary(r)) for r in records] == [(c["id"], c["expect"]) for c in CASES]


def test_a_record_shows_its_findings_and_what_is_missing_or_not_judged(lines):
    readings = {"flange_thickness_left_mm": 24.9, "diameter_left_mm": "780,5"}
    run = lines(json.dumps({"id": 1.5, "readings": readings, "remark": "worn"}), *WHEELS)
    assert run.status == 0
    assert run.records == [
        {
            "id": 1.5,
            "asset": None,
            "date": None,
            "readings": {"diameter_left_mm": "780.5", "flange_thickness_left_mm": "24.9"},
            "verdict": "unfit",
            "findings": [
                {
                    "check": "flange_thickness",
                    "outcome": "unfit",
                    "clause": "12.3",
                    "document": "ru-2002",
                    "standing": "rule",
                    "side": "left",
                    "value": "24.9",
                    "worked_out": False,
                    "limit": {"min": "25", "max": "33"},
                    "speed_limit_kmh": None,
                }
            ],
            "missing": ["flange_thickness_right_mm", "tread_wear_left_mm", "tread_wear_right_mm"],
            "speed_limit_kmh": None,
            "not_judged": [{"check": "diameter", "side": "left", "value": "780.5"}],
            "cautions": [{"cause": "not_judged", "key": "diameter"}],
        }
    ]


def test_numbers_never_pass_through_a_float(lines):
    assert lines(GOOD.replace("29", "33.00000000000000000001"), *WHEELS).verdicts == ["unfit"]


def test_a_line_outranks_the_flags_key_by_key(lines):
    readings = GOOD_WHEELS | {"tread_wear_left_mm": 4, "tread_wear_right_mm": 4}
    flood = {"procedure": "track.flooding", "readings": {"water_level": "head"}}
    records = [
        {"readings": readings, "passport": {"trip_valve": True}},
        {"readings": readings, "passport": {"vehicle": "car_type_d"}},
        flood,
        flood | {"rulebook": "ru-2002"},
    ]
    run = lines("\n".join(map(json.dumps, records)), *WHEELS, "--passport", "setting=tunnel")
    assert run.verdicts == ["unfit", "fit", "restricted", "unfit"]


@pytest.mark.parametrize(
    "bad",
    [
        b"{",
        b"[1]",
        b'{"id": "\xff"}',
        b'{"rulebook": "no-such"}',
        b'{"procedure": ["x"]}',
        b'{"passport": 1}',
        b'{"readings": {"\\ud800": 1}}',
        b'{"readings": {"back_to_back_mm": NaN}}',
        b'{"readings": {"back_to_back_mm": 1e99999999999999999999}}',
        b'{"readings": {"back_to_back_mm": 1450, "back_to_back_mm": 1440}}',
        pytest.param(b'{"id": ' + b"9" * 5000 + b"}", id="long"),
        pytest.param(b'{"id": ' + b"[" * 500 + b"]" * 500 + b"}", id="deep"),
        pytest.param(b"[" * 100_000, id="deeper"),
    ],
)
def test_a_bad_line_is_named_and_does_not_stop_the_rest(lines, bad):
    run = lines(b"\n" + bad + b"\n" + GOOD.encode(), *WHEELS)
    assert (run.status, run.verdicts) == (1, ["error", "fit"])
    assert list(run.records[0]) == ["id", "error"]
    assert run.records[0]["error"].startswith("Line 2: ")


def test_a_line_without_a_procedure_keeps_its_id(lines):
    [record] = lines(GOOD).records
    assert record["id"] == "good"
    assert "--procedure" in record["error"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(lines, encoding):
    assert lines(f"{GOOD}\r\n\r\n{GOOD}".encode(encoding), *WHEELS).verdicts == ["fit", "fit"]
