import copy
from datetime import timedelta

import pytest
import time_machine
from django.db import transaction
from django.test import Client
from django.utils import timezone, translation
from rest_framework.test import APIClient

from inspections.append_only import drop_triggers
from inspections.logins.tokens import issue_token
from tests.district import District
from tests.racing import overtaking
from tests.station import Hall
from tests.world import START, World


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


@pytest.fixture
def clock():
    with time_machine.travel(START) as traveller:
        yield traveller


@pytest.fixture(scope="module")
def _built_world(django_db_setup, django_db_blocker):
    """Built once for a module, in a transaction that is then rolled back."""
    with django_db_blocker.unblock(), transaction.atomic():
        with time_machine.travel(START - timedelta(minutes=10)):
            world = World()
        yield world
        transaction.set_rollback(True)


@pytest.fixture
def world(_built_world, db, clock):
    return copy.deepcopy(_built_world)


@pytest.fixture
def district(world):
    return District(world)


@pytest.fixture
def hall(world):
    return Hall(world)


@pytest.fixture
def committed_world(transactional_db, clock):
    """For tests with several connections. Not in a module that also uses `world`."""
    yield World()
    drop_triggers()  # so that Django can empty the tables; it then installs them again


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
    def with_token(person):
        _token, secret = issue_token(person=person, name="test", now=timezone.now())
        client = APIClient(headers={"Authorization": f"Bearer {secret}"})
        client.default_format = "json"
        return client

    return with_token
