from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.tables.dates import DateColumn
from inspections.tables.errors import TableError
from inspections.tables.numbers import NumberColumn


def first_of(column, *cells):
    for cell in cells:
        column.observe(cell)
    return column.read(cells[0])


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        (["1,520", "1522", "1519"], "1520"),
        (["1,520", Decimal(1522)], "1520"),
        (["1,520 мм", "1,519.5"], "1520"),
        (["1,520", "1519.5"], "1520"),
        (["1,520", "1,4", "-", "worn"], "1.52"),
        (["1,520", "2"], "1.52"),
        (["−1,520", "28,5"], "-1.52"),
        (["1.439", "1.440,5"], "1439"),
        (["1.439", "2"], "1.439"),
        (["1,520,000"], "1520000"),
    ],
)
def test_other_values_settle_a_mark_before_three_digits(cells, meant):
    assert first_of(NumberColumn(units=("мм",)), *cells) == Decimal(meant)


@pytest.mark.parametrize("others", [[], ["1,522"], ["40"], ["1519,5"], ["1.4"], ["2", "1500"]])
def test_without_agreeing_evidence_the_error_names_both_readings(others):
    with pytest.raises(TableError, match=r"1\.520 or 1520") as refusal:
        first_of(NumberColumn(), "1,520", *others)
    assert refusal.value.setting == "decimal_mark"


def test_a_chosen_decimal_mark_settles_it():
    assert first_of(NumberColumn(decimal_mark="point"), "1,520") == 1520
    assert first_of(NumberColumn(decimal_mark="comma"), "1.520") == 1520
    assert first_of(NumberColumn(decimal_mark="comma"), "1,520") == Decimal("1.52")


def test_a_printed_float_loses_its_noise_but_a_typed_decimal_stays_exact():
    assert first_of(NumberColumn(), "0.30000000000000004") == Decimal("0.3")
    assert first_of(NumberColumn(), "3.00000000000000001") > 3


@pytest.mark.parametrize(
    "cell",
    [
        "02.05.2026",
        "2.5.26",
        "02.05.2026 г.",
        "02.05.2026 0:30",
        "2026-05-02",
        "2026-05-02T00:30:00+03:00",
        "2026/05/02",
        "20260502",
        "2 May 2026",
        "02-May-26",
        "May 2, 2026",
        "2 мая 2026 г.",
        "2 травня 2026",
        "46144",
        Decimal("46144.5"),
        date(2026, 5, 2),
        datetime.fromisoformat("2026-05-02T23:59"),
    ],
)
def test_each_form_of_the_second_of_may_is_read(cell):
    assert first_of(DateColumn(), cell) == date(2026, 5, 2)


def test_another_date_or_a_choice_settles_slashes():
    assert first_of(DateColumn(), "02/05/2026", "13/05/2026") == date(2026, 5, 2)
    assert first_of(DateColumn(), "02/05/2026", "05/13/2026") == date(2026, 2, 5)
    assert first_of(DateColumn("month-first"), "02/05/2026") == date(2026, 2, 5)
    assert first_of(DateColumn(), "05/05/2026") == date(2026, 5, 5)


@pytest.mark.parametrize(
    "cells",
    [
        ["02/05/2026"],
        ["02/05/2026", "13.05.2026"],
        ["02/05/2026", "13/05/2026", "05/13/2026"],
        ["02.05.2026", "05.13.2026"],
    ],
)
def test_an_unsettled_order_is_refused_with_both_dates(cells):
    with pytest.raises(TableError, match="2026-05-02 or 2026-02-05") as refusal:
        first_of(DateColumn(), *cells)
    assert refusal.value.setting == "date_order"


@pytest.mark.parametrize("cell", ["31.02.2026", "26-05-02", "02.05", "2026", "May 2026", True])
def test_what_is_no_whole_date_is_refused(cell):
    with pytest.raises(TableError, match="not a date"):
        first_of(DateColumn(), cell)


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.lists(st.dates(date(1970, 1, 1), date(2060, 1, 1)), min_size=1, max_size=4),
    st.sampled_from(["%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%m-%d-%Y", "%Y-%m-%d"]),
)
def test_a_date_is_never_read_as_another(days, form):
    try:
        read = first_of(DateColumn(), *(day.strftime(form) for day in days))
    except TableError:
        assert all(day.day <= 12 for day in days)
    else:
        assert read == days[0]
