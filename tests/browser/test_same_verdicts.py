"""The browser's judge against the server's."""

import json
import random

import pytest

from inspections.rules.errors import InputError
from inspections.rules.forms import describe_passport, describe_procedure
from inspections.rules.judging import judge
from inspections.rules.loading import load_rulebook, parse_rulebook
from inspections.rules.numbers import parse_number
from tests.cases import CASES
from tests.rules.limits import LIMIT_CASES

IN_THE_BROWSER = """async (text) => {
    const { judge } = await import("/static/js/judge.js");
    const { procedures, cases } = JSON.parse(text);
    return JSON.stringify(cases.map(([procedure, readings, passport]) => {
        const judged = judge(procedures[procedure], readings, passport);
        const results = judged.results.filter((result) => result.status !== "blank");
        return judged.errors.size ? "error" : [
            judged.verdict,
            judged.speedLimit,
            judged.missing,
            results.map(({ check, status }) => [check.key, check.side, status]),
        ];
    }));
}"""
BRAKE_TABLE = """
name: ours
extends: ru-2002
title: Ours
procedures:
  train.brake_test:
    tables:
      design_distances:
        rows: [[service, 40, -10, 95], [service, 40, 0, 80],
               [service, 60, -10, 190], [service, 60, 0, 170]]
"""


@pytest.fixture(scope="module")
def demo(copy_of_demo):
    """One for all these tests, which only run its scripts."""
    with (metro := copy_of_demo()).serving_pages() as metro.url:
        yield metro


@pytest.fixture
def page(demo, visit):
    return visit(demo.url, "auditor")


def on_the_server(rulebook, case):
    try:
        judged = judge(
            rulebook, case["procedure"], readings=case["readings"], passport=case["passport"]
        )
    except InputError:
        return "error"
    results = [[result.check, result.side, result.status] for result in judged.results]
    return [judged.verdict, judged.speed_limit_kmh, judged.missing, results]


def compare(page, judged_by):
    procedures, cases = {}, []
    for rulebook, case in judged_by:
        procedure = rulebook.procedures[case["procedure"]]
        name = f"{rulebook.name} {procedure.key}"
        procedures[name] = procedures.get(name) or describe_procedure(rulebook, procedure)
        cases.append(
            [name, case["readings"], describe_passport(rulebook, procedure, case["passport"])]
        )
    found = json.loads(
        page.evaluate(IN_THE_BROWSER, json.dumps({"procedures": procedures, "cases": cases}))
    )
    for (rulebook, case), result in zip(judged_by, found, strict=True):
        assert result == on_the_server(rulebook, case), case


def test_every_case_and_every_bound(page):
    compare(page, [(load_rulebook(case["rulebook"]), case) for case in CASES + LIMIT_CASES])


def test_cases_with_values_left_out(page):
    dice = random.Random(1)

    def thinned(values):
        return {key: value for key, value in values.items() if dice.random() < 0.7}

    cases = [
        c | {"readings": thinned(c["readings"]), "passport": thinned(c["passport"])}
        for c in CASES * 10
    ]
    compare(page, [(load_rulebook(case["rulebook"]), case) for case in cases])


def test_an_operators_table_between_and_beyond_its_rows(page):
    rulebook = parse_rulebook(BRAKE_TABLE, file="ours.yaml")
    runs = [
        {
            "mode": mode,
            "speed_kmh": speed,
            "gradient_permille": slope,
            "distance_m": distance,
            "setting": "tunnel",
        }
        for mode in ("service", "ars")
        for speed in (39, 40, 50, 60, 61)
        for slope in (-11, -10, -5, 0)
        for distance in (80, 81, 96, 171)
    ]
    compare(
        page,
        [
            (rulebook, {"procedure": "train.brake_test", "readings": run, "passport": {}})
            for run in runs
        ],
    )


def test_typed_numbers(page):
    dice = random.Random(2)
    pieces = ["1", "0", "520", "28", ",", ".", " ", "\xa0", "−", "+", "'", "e2", " мм", "cm"]
    typed = ["".join(dice.choices(pieces, k=dice.randint(1, 5))) for _ in range(3000)]
    script = """async (texts) => {
        const { parseNumber } = await import("/static/js/exact.js");
        return texts.map((text) => {
            try { const { top, bottom } = parseNumber(text, ["мм"]); return `${top} ${bottom}`; }
            catch (error) { if (error.word) return null; throw error; }
        });
    }"""
    for text, found in zip(typed, page.evaluate(script, typed), strict=True):
        try:
            top, bottom = parse_number(text, units=("мм",)).as_integer_ratio()
        except ValueError:
            assert found is None, text
        else:
            their_top, their_bottom = map(int, found.split())
            assert top * their_bottom == their_top * bottom, text
