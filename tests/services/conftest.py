from types import SimpleNamespace

import pytest

from tests.servers import BROKER, DATABASE
from tests.services.cluster import Cluster
from tests.services.infrastructure import Postgres, Redis, running

# Those of the whole run, under `make test-full`. A test may not kill them.
SHARED = [url and SimpleNamespace(url=url) for url in (DATABASE, BROKER)]


@pytest.fixture
def postgres():
    with running(Postgres) as server:
        yield server


@pytest.fixture
def redis():
    with running(Redis) as server:
        yield server


@pytest.fixture
def cluster(tmp_path):
    """Makes a metro's folder and database, and kills its processes after the test."""
    made = []

    def make(*servers, like=None):
        made.append(Cluster(tmp_path / str(len(made)), *servers, like=like))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture(scope="session")
def _original(tmp_path_factory):
    original = Cluster(tmp_path_factory.mktemp("original"), *SHARED)
    original.crews = original.ask("set_up_with_files")
    return original


@pytest.fixture
def small_metro(cluster, _original):
    """Two depots with a train each, an act, a photo and a checkpoint. No process runs yet."""
    metro = cluster(*SHARED, like=_original.folder)
    metro.north, metro.south = _original.crews
    return metro
