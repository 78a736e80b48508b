from functools import partial

import pytest

from inspections.imports.slices import Slices
from tests.imports.routes import by_command, by_page


@pytest.fixture(params=[by_page, by_command], ids=["page", "command"])
def route(request, world):
    return partial(request.param, world)


@pytest.fixture
def row_by_row(monkeypatch):
    """Each slice takes one step, as if the machine were very slow."""
    monkeypatch.setattr(Slices, "seconds", 0)
