import copy

import pytest
import time_machine
from django.db import transaction

from tests.district import District
from tests.security.scene import one_of_everything, routes_to
from tests.station import Hall
from tests.world import START


@pytest.fixture(scope="module")
def _built_scene(_built_world):
    with transaction.atomic():
        with time_machine.travel(START):
            world = copy.deepcopy(_built_world)
            world.district, world.hall = District(world), Hall(world)
            world.rows = one_of_everything(world, world.district, world.hall)
            world.routes = list(routes_to(world.rows))
        yield world
        transaction.set_rollback(True)


@pytest.fixture
def scene(_built_scene, db, clock):
    """A world with `rows` and `routes`. Not in a module that also uses `world`."""
    clock.shift(600)
    return copy.deepcopy(_built_scene)
