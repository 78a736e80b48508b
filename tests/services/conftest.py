import pytest

from tests.services.cluster import Cluster
from tests.services.infrastructure import Postgres, Redis, running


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

    def make(*servers):
        made.append(Cluster(tmp_path / str(len(made)), *servers))
        return made[-1]

    yield make
    for each in made:
        each.close()
