"""However a clerk lays records out, they are read back the same, or a question is asked."""

import os
from datetime import date
from decimal import Decimal
from random import Random

import pytest

from tests.importing import check, problems, records_in
from tests.judge.command import WHEELS, judge_text
from tests.spreadsheets import FORMATS, WORKBOOKS, spreadsheet
from tests.tables.clerk import DAY_LAYOUTS, WHEEL_LAYOUTS, Clerk, wheel_records

SEEDS = range(int(os.environ.get("METRO_TEST_SEEDS", 4)))


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("layout", WHEEL_LAYOUTS)
def test_wheels_are_read_back_or_asked_about(layout, form, tmp_path):
    for seed in SEEDS:
        clerk = Clerk(dice := Random(f"{layout} {form} {seed}"))
        records = wheel_records(dice)
        run = judge_text(
            tmp_path / "a.xls", spreadsheet(form, clerk.wheels(layout, records)), *WHEELS
        )
        if "starts a table with other columns" in run.err:  # cards of two forms in one text file
            assert (layout, form in WORKBOOKS, run.status, run.out) == ("cards", False, 2, "")
            continue
        if clerk.is_strange and any(any(own["flat_depth"]) for own in records.values()):
            assert (run.status, run.out, "--map" in run.err) == (2, "", True), seed
            continue
        assert run.status == 0, (seed, run)
        read = [
            (
                each["asset"].replace("/", "-"),
                each["date"],
                {k: Decimal(v) for k, v in each["readings"].items()},
            )
            for each in run.records
        ]
        assert read == [
            (f"{c}-{a}", "2026-12-20", _by_key(own)) for (c, a), own in records.items()
        ], seed


def _by_key(readings):
    return {
        f"{key}_{side}_mm": value
        for key, pair in readings.items()
        for side, value in zip(("left", "right"), pair, strict=True)
        if value != ""
    }


@pytest.mark.parametrize("layout", DAY_LAYOUTS)
def test_runs_are_read_back(world, clock, layout):
    for number in ("101", "102", "103"):
        world.fit(world.add_car(f"{number}1"), world.add("train", number), 1)
    clock.move_to(date(2026, 12, 31))
    for form, seed in ((form, seed) for form in FORMATS for seed in SEEDS[::2]):
        dice = Random(f"{layout} {form} {seed}")
        first = dice.randint(1, 25)
        runs = {
            (train, date(2026, 12, day)): (
                dice.randint(300, 600),
                Decimal(dice.randint(100, 180)) / 10,
            )
            if day == first or dice.random() < 0.8
            else ("", "")
            for train in (101, 102, 103)[: dice.randint(2, 3)]
            for day in range(first, first + 3)
        }
        file = spreadsheet(form, Clerk(dice).days(layout, runs))
        job = check(world, file, "mileage", "train", by=world.foreman)
        assert (job.problem, problems(job)) == ("", []), (form, seed)
        has_hours = layout in ("plain", "sections", "two_lines")
        read = {
            (int(r["asset"]), r["date"]): (r["km"], r.get("hours")) for r in records_in(world, job)
        }
        assert read == {
            key: (km, h if has_hours else None) for key, (km, h) in runs.items() if km
        }, (form, seed)
