import unicodedata

import pytest

from inspections.rules.names import fold


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("TO-1", "ТО-1"),
        ("сокол", "Сокол"),
        ("Щелковская", "Щёлковская"),
        ("ТО–1", "ТО-1"),
        (" Парк\N{NO-BREAK SPACE} культуры ", "Парк культуры"),
        ("Лук'янівська", "Лук’янівська"),
        ("Лукʼянiвська", "Лук’янівська"),
        (unicodedata.normalize("NFD", "Майдан"), "Майдан"),
    ],
)
def test_names_that_read_alike_are_equal(typed, stored):
    assert fold(typed) == fold(stored)


@pytest.mark.parametrize(
    ("one", "other"), [("ТО-1", "ТО-2"), ("ТО-1", "ТР-1"), ("0252", "252"), ("О1", "01")]
)
def test_names_that_differ_stay_apart(one, other):
    assert fold(one) != fold(other)
