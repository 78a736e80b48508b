import pytest

from tests.night import Night


@pytest.fixture
def night(district):
    return Night(district)
