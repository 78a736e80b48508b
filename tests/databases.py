"""The test metro in its several states. Each is built once, in a database of its own."""

import copy
import shutil
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import time_machine
from django.db import connection

from tests.district import District
from tests.security.scene import one_of_everything, routes_to
from tests.station import Hall
from tests.world import START, World


def _with_district(world):
    world.district = District(world)
    return world


def _with_hall(world):
    world.hall = Hall(world)
    return world


def _with_everything(world):
    world.rows = one_of_everything(world, world.district, world.hall)
    world.routes = list(routes_to(world.rows))
    return world


# By the fixture that asks for it: how a part is added, and how many minutes before the test.
PARTS = {
    "world": (lambda _nothing: World(), 10),
    "district": (_with_district, 5),
    "hall": (_with_hall, 4),
    "scene": (_with_everything, 0),
}


class Databases:
    """A state is a tuple of parts. The empty one is the database that Django has migrated."""

    def __init__(self):
        self.unused = connection.settings_dict["NAME"]
        self.empty = connection.creation.create_test_db(0, autoclobber=True, serialize=False)
        self.worlds = {(): None}

    def open(self, state):
        """Connect to that state, and give its people and assets. The test must roll back."""
        self._build(state)
        self._connect(self._name(state))
        return copy.deepcopy(self.worlds[state])

    @contextmanager
    def open_a_copy(self, state):
        """For a test that commits."""
        self._build(state)
        self._copy(self._name(state), name := self._name(("copy",)))
        try:
            yield copy.deepcopy(self.worlds[state])
        finally:
            self._drop(name)

    def drop_all(self):
        for state in filter(None, self.worlds):
            self._drop(self._name(state))
        self._connect(self.empty)
        connection.creation.destroy_test_db(self.unused, verbosity=0)

    def _build(self, state):
        if state not in self.worlds:
            self._build(before := state[:-1])
            self._copy(self._name(before), self._name(state))
            add, minutes = PARTS[state[-1]]
            with time_machine.travel(START - timedelta(minutes=minutes)):
                self.worlds[state] = add(copy.deepcopy(self.worlds[before]))

    def _name(self, state):
        return "_".join([self.empty, *state])

    def _connect(self, name):
        if connection.settings_dict["NAME"] != name:
            connection.close()
            connection.settings_dict["NAME"] = name

    def _copy(self, source, name):
        """And connect to the copy."""
        self._drop(name)
        if connection.vendor == "postgresql":
            connection.cursor().execute(f'CREATE DATABASE "{name}" TEMPLATE "{source}"')
        else:
            connection.close()  # which empties the write-ahead log into the file
            shutil.copy(source, name)
        self._connect(name)

    def _drop(self, name):
        self._connect(self.empty)
        if connection.vendor == "postgresql":
            connection.cursor().execute(f'DROP DATABASE IF EXISTS "{name}" WITH (FORCE)')
        else:
            for suffix in ("", "-wal", "-shm"):
                Path(name + suffix).unlink(missing_ok=True)
