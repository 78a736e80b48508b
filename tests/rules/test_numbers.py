from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.rules.numbers import (
    AmbiguousNumberError,
    decimal_text,
    is_absent,
    parse_hours,
    parse_number,
)

seeded = settings(derandomize=True, database=None, deadline=None)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("1,15", "1.15"),
        ("1 520,5", "1520.5"),
        ("1\N{NO-BREAK SPACE}520,5", "1520.5"),
        ("1,520.5", "1520.5"),
        ("1.520,5", "1520.5"),
        ("1,234,567", "1234567"),
        ("0,125", "0.125"),
        (",5", "0.5"),
        ("−3", "-3"),
        ("-0", "0"),
        ("2.85E+01", "28.5"),
        ("28,50", "28.50"),
    ],
)
def test_a_number_is_read_as_people_type_it(typed, meant):
    assert decimal_text(parse_number(typed)) == meant


@pytest.mark.parametrize("typed", ["28,5 мм", "28.5mm", "28,5 ММ."])
def test_a_number_may_carry_its_own_unit(typed):
    assert parse_number(typed, units=("mm", "мм")) == Decimal("28.5")


def test_a_square_may_be_typed_with_a_plain_digit():
    assert parse_number("200 мм2", units=("мм²",)) == 200


@pytest.mark.parametrize(
    "typed",
    ["2,8 см", "28²", "NaN", "inf", "1 52", "1,2,3", "28-29", "<3", "1_000", True, [1], 1e999],
)
def test_what_is_not_a_number_in_that_unit_is_refused(typed):
    with pytest.raises(ValueError, match="is not a number"):
        parse_number(typed, units=("мм",))


def test_a_comma_before_three_digits_is_refused_with_both_readings():
    with pytest.raises(AmbiguousNumberError, match=r"1\.520 or 1520"):
        parse_number("1,520")


def test_the_caller_can_settle_the_comma():
    assert parse_number("1,520", comma="decimal") == Decimal("1.52")
    assert parse_number("1,520", comma="thousands") == 1520


def test_a_float_is_read_as_a_spreadsheet_shows_it():
    assert parse_number(0.1 + 0.2) == Decimal("0.3")


def test_a_huge_exponent_is_refused():
    with pytest.raises(ValueError, match="too many digits"):
        parse_number(Decimal("1e999999"))


def test_a_blank_or_a_dash_is_absent_but_zero_is_not():
    assert all(map(is_absent, [None, "", " ", "-", "—", "н/д", "N/A"]))
    assert not any(map(is_absent, [0, "0", False, []]))


def test_only_a_recurring_fraction_is_rounded():
    assert decimal_text(Fraction(1, 1024)) == "0.0009765625"
    assert decimal_text(Fraction(2, 3)) == "0.666667"


@seeded
@given(
    st.decimals(-(10**9), 10**9, places=2),
    st.sampled_from(["", " ", "\N{NO-BREAK SPACE}", ",", ".", "'"]),
)
def test_a_number_survives_any_grouping(number, group):
    point = "." if group in ",'" else ","
    typed = f"{number:,f}".translate({ord(","): group, ord("."): point})
    assert parse_number(typed) == number


@seeded
@given(st.text("0123456789 .,'-−+eE²м", max_size=12))
def test_any_text_gives_a_finite_number_or_a_refusal(typed):
    try:
        number = parse_number(typed, units=("м",))
    except ValueError:
        return
    assert number.is_finite()


@pytest.mark.parametrize(
    ("typed", "hours"), [("17:40", "17.67"), (" 0:30:00 ", "0.50"), ("17,5", "17.5")]
)
def test_hours_may_be_typed_with_minutes(typed, hours):
    assert parse_hours(typed) == Decimal(hours)


@pytest.mark.parametrize("typed", ["17:60", "17:4", "-1:30", ":30"])
def test_hours_with_impossible_minutes_are_refused(typed):
    with pytest.raises(ValueError, match="number"):
        parse_hours(typed)
