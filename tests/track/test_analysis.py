import numpy as np
import pytest

from inspections.rules.spans import Span
from tests.district import DESIGN, GEOMETRY_LIMITS, as_designed, run_file, wide
from track.recordings.chart import thinned
from track.recordings.comparing import compare
from track.recordings.traces import Traces

ALL = {"metres": "m", "gauge": "g", "cant": "c", "level_left": "ll", "level_right": "lr"}
ALL |= {"alignment_left": "al"}
# Channel, place, height and half-width; then each check that must fail, with its rail.
PLANTED = [
    ("g", 150, 9, 12, [("gauge", "")]),
    ("g", 450, -8, 12, [("gauge", "")]),
    ("g", 650, 14, 25, [("gauge", ""), ("gauge_limit", "")]),
    ("c", 850, -6, 12, [("cross_level", "")]),
    ("ll", 1000, 8, 2, [("level", "left")]),
    ("lr", 1200, -8, 2, [("level", "right")]),
    ("al", 1400, 8, 2, [("alignment", "left")]),
]


def planted_run(seed, *, falling):
    """Uneven steps, standstills and dropouts; and left and right as the trolley faces."""
    random = np.random.default_rng(seed)
    metres = np.round(np.cumsum(random.choice([0, 0.2, 0.25, 0.31, 0.5], 7000)), 2)
    metres = metres[metres <= 1800]
    design = np.array([as_designed(metre) for metre in metres])
    values = {
        name: random.uniform(-0.25, 0.25, len(metres)) for name in ("g", "c", "ll", "lr", "al")
    }
    values["g"] += design[:, 0] + 2
    values["c"] += design[:, 1]
    for name, place, height, width, _checks in PLANTED:
        # Steep at its foot, so that noise cannot break one fault into several.
        bump = np.exp(-(((metres - place) / width) ** 2))
        values[name] += height * bump + np.sign(height) * 0.8 * (
            abs(height * bump) > 5.2 - 1.8 * (name == "c")
        )
    if falling:
        values = {
            "g": values["g"],
            "c": -values["c"],
            "ll": values["lr"],
            "lr": values["ll"],
            "ar": -values["al"],
        }
    rows = [
        ",".join(
            [
                f"{metre:.2f}",
                *("" if random.random() < 0.02 else f"{v[i]:.2f}" for v in values.values()),
            ]
        )
        for i, metre in enumerate(metres)
    ]
    return "\n".join([",".join(["m", *values]), *rows[:: -1 if falling else 1]]).encode()


@pytest.mark.parametrize("falling", [False, True])
def test_each_planted_fault_is_found_at_its_place_and_nothing_else_is(world, district, falling):
    world.adopt_rules(GEOMETRY_LIMITS)
    columns = (
        ALL
        | {"facing": "travel"}
        | ({"alignment_left": "", "alignment_right": "ar"} if falling else {})
    )
    report = district.report(planted_run(7, falling=falling), columns)
    expected = sorted(
        (place, *check) for _name, place, *_size, checks in PLANTED for check in checks
    )
    defects = sorted((d.peak_mm / 1000, d.check_key, d.side) for d in world.open_defects())
    assert sorted((round(m / 50) * 50, *rest) for m, *rest in defects) == expected
    assert all(abs(m - round(m / 50) * 50) < 3 for m, *_rest in defects)
    assert all(
        any(abs(f.peak / 1000 - place) < 25 for place, *_ in expected) for f in report.findings
    )
    assert report.is_falling == falling


def found(report):
    return [(f.result.check, *f.span, f.peak, f.result.value) for f in report.findings]


@pytest.mark.parametrize(("start", "end"), [(0, 1800), (1800, 0)])
def test_consecutive_failing_samples_make_one_finding_with_its_ends_and_peak(district, start, end):
    off = {100: 8.001, 100.5: 11, 101: 9, 101.5: 8, 102: 8.5, 300: -4, 300.5: -4.001}
    report = district.report(run_file(start, end, off=lambda metre: (off.get(metre, 0), 0)))
    assert found(report) == [
        ("gauge", 100_000, 101_000, 100_500, "1531"),
        ("gauge", 102_000, 102_000, 102_000, "1528.5"),
        ("gauge", 300_500, 300_500, 300_500, "1515.999"),
    ]


def test_at_a_repeated_chainage_every_sample_is_judged(district):
    rows = [
        "m,gauge,cant",
        "1,1520,0",
        "2,1529,0",
        "3,1520,0",
        "3,1531,0",
        "3,1520,0",
        "4,,0",
        "5,1529,0",
    ]
    report = district.report("\n".join([*rows, "6,1520,0"]).encode())
    assert found(report) == [("gauge", 2000, 5000, 3000, "1531")]


def test_a_gap_is_reported_and_neither_a_finding_nor_twist_reaches_across_it(world, district):
    world.adopt_rules(GEOMETRY_LIMITS)

    def off(metre):
        return 9 if 90 <= metre <= 120 else 4.5, 4 if metre < 105 else -4.5

    report = district.report(run_file(80, 120, off=off, skip=lambda metre: 100 < metre < 110))
    assert (report.gaps, report.covered) == (
        [(100_000, 110_000)],
        [(80_000, 100_000), (110_000, 120_000)],
    )
    assert [each[:3] for each in found(report) if each[0] != "cross_level"] == [
        ("gauge", 90_000, 100_000),
        ("gauge", 110_000, 120_000),
    ]


def test_twist_and_run_off_are_taken_over_the_operators_bases(world, district):
    def off(metre):
        return -4 + min(max(metre - 200, 0) * 4, 12), 4 - min(max(metre - 100, 0) * 2, 8)

    def worst():
        return {
            r.check: (r.value, r.status) for r in district.report(run_file(end=300, off=off)).worst
        }

    assert [worst()[key] for key in ("twist", "gauge_run_off")] == [
        ("6", "not_judged"),
        ("4", "not_judged"),
    ]
    world.adopt_rules(
        GEOMETRY_LIMITS.replace("max: 8", "max: 7")
        + "settings: {twist_base_m: 5, run_off_base_m: 6}"
    )
    assert [worst()[key] for key in ("twist", "gauge_run_off")] == [
        ("8", "failed"),
        ("2", "passed"),
    ]


def test_the_standard_deviation_is_by_200_m_from_the_design_and_counts_a_standstill_once(district):
    content = run_file(0, 699.5, off=lambda metre: (metre // 200 * (1 if metre % 1 else -1), 0))
    report = district.report(content + b"\n10,1520,0" * 500 + b"\n200,1519,0" * 500)
    assert [(s.span.start, s.by_channel, s.is_partial) for s in report.spreads] == [
        (n * 200_000, {"gauge": f"{n}.000", "cant": "0.000"}, False) for n in range(4)
    ]


def test_where_there_is_no_design_a_run_is_not_fit_and_only_the_safety_limit_is_judged(district):
    entry = district.record(run_file(end=1900, off=wide(1850, 1860, by=20)))
    assert (entry.verdict, entry.missing, entry.details["findings"]) == (
        "incomplete",
        ["track_design"],
        0,
    )
    report = district.report(run_file(end=1900, off=wide(1850, 1860, by=29)))
    assert (report.unjudged, [f.severity for f in report.findings]) == (
        [(1_800_500, 1_900_000)],
        ["unfit"],
    )


def test_thinning_never_hides_a_peak_and_leaves_a_gap_open():
    random = np.random.default_rng(1)
    distance = np.r_[np.arange(200_000), np.arange(250_000, 400_000)] * 250
    values = random.normal(size=len(distance))
    spikes = random.choice(len(distance), 20, replace=False)
    values[spikes] = np.arange(20, 40) * (-1) ** np.arange(20)
    _at, drawn = thinned(distance, values, Span(0, 100_000_000), gap=2_000)
    assert (len(drawn) <= 3_003, np.isnan(drawn).sum()) == (True, 1)
    assert set(values[spikes]) <= set(drawn)


def rough_run(seed, count=8_000):
    level = np.convolve(np.random.default_rng(seed).normal(size=count), np.hanning(25), "same") / 4
    return np.arange(count) * 250, level


@pytest.mark.parametrize("shift_mm", [-7_300, -250, 0, 3_125, 4_500, 31_000])
def test_a_shifted_noisy_copy_is_aligned_to_within_one_sample(district, shift_mm):
    distance, level = rough_run(1)
    noisy = level + np.random.default_rng(2).normal(0, level.std() / 2, len(level))
    noisy[3_000:3_400] = np.nan
    earlier, later = (
        Traces(distance, {"level_left": level}),
        Traces(distance + shift_mm, {"level_left": noisy}),
    )
    assert abs(compare(earlier, later, district.locator).shift_mm - shift_mm) <= 250


def test_runs_that_are_not_alike_are_not_aligned(district):
    earlier, later = (Traces(at, {"level_left": level}) for at, level in map(rough_run, (1, 2)))
    assert compare(earlier, later, district.locator).shift_mm is None
    assert (
        compare(earlier, Traces(later.distance, {"gauge": later.distance * 0.0}), district.locator)
        is None
    )


def test_sections_are_ranked_by_how_fast_they_worsen(district):
    distance, level = rough_run(1)
    growth = {3: 1.3, 7: 1.8, 5: 0.6}
    worse = level * np.array([growth.get(at // 200_000, 1) for at in distance + 5_000])
    runs = Traces(distance, {"level_left": level}), Traces(distance + 5_000, {"level_left": worse})
    ranked = [each.span.start // 200_000 for each in compare(*runs, district.locator).growth]
    assert (ranked[:2], ranked[-1]) == ([7, 3], 5)


@pytest.mark.parametrize(
    ("change", "expected"),
    [(20, []), (20.1, [60]), (25, [60]), (25.1, [40]), (30, [40]), (50, [15]), (50.1, [None])],
)
def test_twist_for_its_speed_is_the_greatest_change_within_10_m(district, change, expected):
    def ramp(metre):  # too gentle for the 3 m base to see whole
        return change * (max(0, min(metre - 1000, 10)) / 10 - 0.5)

    rows = (f"{m},1522,{ramp(m):.3f}" for m in range(990, 1021))
    report = district.report("\n".join(["m,gauge,cant", *rows]).encode())
    twists = [f.result for f in report.findings if f.result.check == "twist_speed"]
    assert [result.speed_limit_kmh for result in twists] == expected


def test_a_designed_ramp_is_no_twist(district):
    steep = [DESIGN[0] | {"end": "ПК 4+80"}, DESIGN[1] | {"start": "ПК 4+80"}, *DESIGN[2:]]
    district.lay_out(design=steep)
    rows = (f"{m},{1522 + 0.75 * (m - 480)},{4 * (m - 480)}" for m in range(480, 501))
    assert district.report("\n".join(["m,gauge,cant", *rows]).encode()).findings == []
