import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.rules.spans import Span, first_over, uncovered
from tests.track.places import ODD, PLACES, UNREADABLE
from track.chainage import Chainage


@pytest.mark.parametrize(("typed", "expected"), PLACES)
def test_places_are_read_as_crews_write_them(typed, expected):
    assert Chainage(ODD).parse(typed) == expected


@pytest.mark.parametrize("typed", UNREADABLE)
def test_a_doubtful_place_is_refused_and_quoted(typed):
    with pytest.raises(ValueError, match=r"is not a place|past the next post"):
        Chainage(ODD).parse(typed)


def test_places_are_written_one_way():
    written = [Chainage(ODD).point_text(mm) for mm in (0, 1_205_000, 12_345_600, 20_087_500)]
    assert written == ["ПК 0", "ПК 12+05", "ПК 123+45,6", "ПК 201"]
    assert Chainage(ODD).text(Span(30_100_000, 30_107_500)) == "ПК 300+112,5 – ПК 301"


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.dictionaries(st.integers(0, 30), st.integers(1_000, 999_000), max_size=6),
    st.lists(st.integers(0, 5_000_000), min_size=2, max_size=2).map(sorted),
)
def test_any_place_survives_writing_and_reading_back(odd, ends):
    chainage = Chainage(odd)
    assert chainage.parse(chainage.text(Span(*ends))) == tuple(ends)


def test_sections_begin_at_the_posts_past_a_short_picket():
    chainage = Chainage({1: 60_000})
    sections = chainage.sections(Span(10_000, 360_000), 200_000)
    assert list(map(chainage.text, sections)) == ["ПК 0 – ПК 2", "ПК 2 – ПК 4", "ПК 4 – ПК 6"]


spans = st.lists(st.integers(0, 40), min_size=2, max_size=2).map(lambda ends: Span(*sorted(ends)))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(spans, st.lists(spans, max_size=6))
def test_each_piece_goes_to_the_first_span_that_covers_it(whole, covers):
    pieces = list(first_over(whole, ((span, index) for index, span in enumerate(covers))))
    for start in range(*whole):
        step = Span(start, start + 1)
        first = next((index for index, span in enumerate(covers) if span.holds(step)), None)
        assert [index for piece, index in pieces if piece.holds(step)] == [first]


def test_a_sliver_is_let_go_only_beside_something_that_is_covered():
    assert uncovered(Span(0, 100), [Span(2, 50), Span(53, 100)], sliver=2) == [(50, 53)]
    assert uncovered(Span(0, 1), [Span(5, 9)], sliver=2) == [(0, 1)]
