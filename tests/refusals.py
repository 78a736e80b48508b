from contextlib import contextmanager

import pytest

from inspections.errors import Refused
from inspections.rules.errors import InputError


@contextmanager
def refused(code):
    with pytest.raises(Refused) as caught:
        yield caught
    assert caught.value.code == code


@contextmanager
def invalid(field, message=""):
    with pytest.raises(InputError) as caught:
        yield
    assert [problem.field for problem in caught.value.problems] == [field]
    assert message in caught.value.problems[0].message
