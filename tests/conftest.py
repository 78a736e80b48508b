import gc

import pytest
import time_machine
from django.test import Client
from django.utils import translation
from hypothesis.internal.conjecture import providers

from tests.clients import api_client
from tests.databases import PARTS, Databases
from tests.racing import overtaking
from tests.servers import Installation
from tests.world import START


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the tests that `make check` leaves out, and those that `make test-full` repeats."""
    for item in items:
        if {"browser", "cluster", "installation"} & set(item.fixturenames):
            item.add_marker("process")
        if {"_databases", "_loaded_demo", "_original", "installation"} & set(item.fixturenames):
            item.add_marker("database")
    items.sort(key=_place_in_the_run)
    # Or collecting garbage would walk through all that was imported, again and again.
    gc.freeze()
    gc.set_threshold(20_000)


def _place_in_the_run(item):
    """Long files go first, so that the workers finish together."""
    if item.path.name == "test_main_job.py":
        return 0  # it loads the demo, while the other workers have tests that need none
    if "simulate" in item.fixturenames:
        return 0  # the simulated month is the longest test by far
    if "_loaded_demo" in item.fixturenames:
        return 2
    is_long = item.get_closest_marker("process") or item.path.parent.name == "security"
    return 1 if is_long else 3


@pytest.fixture(scope="session", autouse=True)
def _same_examples_in_any_order():
    """Hypothesis also draws literals from the modules loaded so far, whatever its seed.

    That would make a test's examples depend on which tests ran before it. It has no setting.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(providers, "_get_local_constants", providers.Constants)
        yield


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


@pytest.fixture
def clock():
    with time_machine.travel(START) as traveller:
        yield traveller


@pytest.fixture(scope="session")
def _databases(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        databases = Databases()
    yield databases
    with django_db_blocker.unblock():
        databases.drop_all()


@pytest.fixture(scope="session")
def django_db_setup(django_db_modify_db_settings):
    """Left to `_databases`, which migrates only when a test asks for the metro."""


@pytest.fixture
def clean_database(_databases, django_db_blocker):
    """One that has never held a row, so that ids start from 1."""
    with django_db_blocker.unblock(), _databases.open_a_copy(()):
        yield


@pytest.fixture
def _opened(request, _databases, django_db_blocker):
    """The test metro, with those of its parts that the test's fixtures ask for."""
    state = tuple(part for part in PARTS if part in request.fixturenames)
    if "committed_world" in request.fixturenames:
        with django_db_blocker.unblock(), _databases.open_a_copy(state) as world:
            yield world
    else:
        with django_db_blocker.unblock():
            world = _databases.open(state)
        request.getfixturevalue("db")
        yield world


@pytest.fixture
def world(_opened, clock):
    return _opened


@pytest.fixture
def committed_world(world):
    """For tests with several connections: no transaction is open around this one."""
    return world


@pytest.fixture
def district(world):
    return world.district


@pytest.fixture
def hall(world):
    return world.hall


@pytest.fixture
def scene(world, district, hall, clock):
    """A world with one of everything in `rows`, and an address for every route in `routes`."""
    clock.shift(600)
    return world


@pytest.fixture
def installation(tmp_path):
    """A folder and a database for `metro` commands, with no metro in them yet."""
    return Installation(tmp_path)


@pytest.fixture
def overtaken(monkeypatch):
    return overtaking(monkeypatch)


@pytest.fixture
def page():
    def logged_in(person):
        client = Client()
        client.force_login(person)
        return client

    return logged_in


@pytest.fixture
def api():
    return api_client
