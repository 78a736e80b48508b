"""The vectorised judge against `judge`, which takes one point as it is typed."""

from decimal import Decimal
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.rules.errors import InputError
from inspections.rules.judging import judge
from inspections.rules.loading import load_rulebook, parse_rulebook
from inspections.rules.spans import Span
from tests.cases import CASES
from tests.district import GEOMETRY_LIMITS
from tests.rules.limits import LIMIT_CASES
from track.design import Element
from track.layout import Layout
from track.locator import TrackLocator
from track.recordings.columns import CHANNELS
from track.recordings.judging import STATUSES, Judge
from track.recordings.vectors import SCALE

# Every operation, strict bounds, rows chosen by readings, and two that need the slow way.
INTRICATE = """
procedures:
  track.geometry:
    tables:
      steps: {label: Steps, rows: [[100, 3], [600, 5]], source: {doc: local, standing: operator}}
    checks:
      twist:
        limits:
          - when: abs(cant_mm) > 100 or passport.track_class != 'main'
            below: 20 / 3
            outcome: unfit
          - {when: not given(level_mm), max: 2.5 * 3, speed_limit_kmh: 40, outcome: restricted}
          - {when: passport.radius_m < 400 and gauge_mm >= 1530, forbidden: true}
          - {when: passport.cant_permit == false, above: -passport.design_cant_mm / 7}
      gauge_run_off: {limits: [{max: "lookup(steps, passport.radius_m)"}]}
      level: {value: level_mm, limits: [{min: -3, max: "first(abs(twist_mm), 4) + 0.0000005"}]}
      alignment: {value: alignment_mm / gauge_run_off_permille, limits: [{max: 2}]}
"""
NAMES = ("gauge", "cant", "twist", "gauge_run_off", "level_left", "alignment_left")
RADII = ("99.9", "100", "124.9", "125", "399.9", "400", "599.9", "600", "2500")
TINY = Decimal(1) / SCALE


@cache
def rulebook(yaml):
    return parse_rulebook(f"name: ours\nextends: ru-model\ntitle: Ours\n{yaml}", file="ours")


@st.composite
def layouts(draw):
    elements, start = [], draw(st.integers(0, 5_000))
    for index in range(draw(st.sampled_from((1, 3, 5)))):
        span = Span(start, start := start + draw(st.integers(1, 90_000)))
        if index % 2:
            elements.append(Element("transition", span))
            continue
        radius = draw(st.none() | st.sampled_from(RADII))
        cant = str(draw(st.sampled_from((-130, -120, -33.3, 0, 7, 116, 120, 124))))
        nominal = draw(st.sampled_from((None, None, "1524")))
        permit = bool(radius) and draw(st.booleans())
        elements.append(
            Element("curve" if radius else "straight", span, radius, cant, permit, nominal)
        )
    return Layout(Span(0, start + 5_000), design=elements)


def one_point(locator, distance, readings):
    there, unknown = locator.facts(Span(distance, distance))
    passport = locator.passport | there
    found = judge(
        locator.rulebook, "track.geometry", readings=readings, passport=passport, unknown=unknown
    )
    return {result.check: result for result in found.results}


def around_the_bounds(locator, distance, draw):
    """A point; then each reading absent, at each of its bounds, and a hair to either side."""
    usual = {CHANNELS[name][0]: Decimal(draw(st.integers(-40, 40))) / 4 for name in NAMES}
    usual["gauge_mm"] += 1526
    yield usual
    procedure = locator.rulebook.procedures["track.geometry"]
    for key in usual:
        yield {other: value for other, value in usual.items() if other != key}
    for check, result in one_point(locator, distance, usual).items():
        tree = procedure.check(check).value
        if (key := tree[1][1] if tree[0] == "abs" else tree[1]) in list(usual):
            for bound in (Decimal(bound).quantize(TINY) for bound in result.limit.values()):
                yield from (usual | {key: bound + hair} for hair in (-TINY, 0, TINY))


@pytest.mark.parametrize(
    "yaml", ["", GEOMETRY_LIMITS, INTRICATE], ids=["bundled", "set", "intricate"]
)
@settings(derandomize=True, max_examples=40, deadline=None)
@given(layouts(), st.sampled_from(("main", "yard", None)), st.data())
def test_both_judges_give_each_sample_the_same_status_and_row(yaml, layout, track_class, data):
    locator = TrackLocator(
        layout, rulebook(yaml), {"track_class": track_class} if track_class else {}
    )
    ends = [max(end + by, 0) for e in layout.design for end in e.span for by in (-1, 0, 1)]
    places = data.draw(
        st.lists(st.sampled_from(ends) | st.integers(*layout.span), min_size=3, max_size=3)
    )
    samples = [(at, each) for at in places for each in around_the_bounds(locator, at, data.draw)]
    channels = {
        name: np.array(
            [float(r.get(CHANNELS[name][0], Decimal("NaN")) * SCALE) for _at, r in samples]
        )
        for name in NAMES
    }
    vectorised = Judge(locator, np.array([at for at, _readings in samples]), channels)
    expected = [one_point(locator, *sample) for sample in samples]
    for check in locator.rulebook.procedures["track.geometry"].checks:
        judged = vectorised.all(check, "left")
        for index, results in enumerate(expected):
            result = results.get(check.key)
            assert STATUSES[judged.status[index]] == (result and result.status), (
                check.key,
                samples[index],
            )
            assert result is None or result.row in (None, judged.row[index])
            assert vectorised.one(check, index, "left") == result


GEOMETRY_CASES = [case for case in CASES + LIMIT_CASES if case["procedure"] == "track.geometry"]


def test_every_case_and_every_band_of_geometry_gets_the_same_verdict_in_a_recording():
    graded = set()
    for case in GEOMETRY_CASES:
        book, passport = load_rulebook(case["rulebook"]), case["passport"]
        try:
            typed = judge(book, "track.geometry", readings=case["readings"], passport=passport)
        except InputError:
            continue
        if not (found := [r for r in typed.results if r.check.endswith("_speed")]):
            continue
        radius, cant = passport.get("radius_m"), str(passport.get("design_cant_mm", 0))
        element = Element(
            "curve" if radius else "straight", Span(0, 9), radius and str(radius), cant
        )
        locator = TrackLocator(Layout(Span(0, 9), design=[element]), book, {"track_class": "main"})
        channels = {
            name: np.array([float(Decimal(typed.readings.get(CHANNELS[name][0], "NaN")) * SCALE)])
            for name in NAMES
        }
        for result in found:
            check = book.procedures["track.geometry"].check(result.check)
            judged = Judge(locator, np.array([5]), channels).all(check, "left")
            assert (STATUSES[judged.status[0]], judged.row[0]) == (result.status, result.row), case
            graded.add((result.check, result.outcome, result.speed_limit_kmh))
    assert len(graded) == 4 * 5  # each check passes, lies in each of three bands, and is unfit
