import pytest

from inspections.rules.errors import InputError
from inspections.rules.judging import judge
from inspections.rules.loading import load_rulebook
from tests.cases import CASES


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_a_case_gets_its_expected_result(case):
    rulebook = load_rulebook(case["rulebook"])
    try:
        judged = judge(
            rulebook, case["procedure"], readings=case["readings"], passport=case["passport"]
        )
    except InputError:
        result = {"error": True}
    else:
        result = {
            "verdict": judged.verdict,
            "checks": sorted({finding.check for finding in judged.findings}),
            "speed_limit_kmh": judged.speed_limit_kmh,
        }
    assert result == case["expect"]
