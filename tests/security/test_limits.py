import json
from datetime import timedelta

import pytest

from tests.servers import Installation


def post(client, body):
    return client.post("/api/v1/entries/", body, content_type="application/json")


def test_a_body_may_be_neither_too_long_nor_too_deep(world, api):
    client = api(world.fitter)
    assert post(client, json.dumps({"remark": "x" * 2_700_000})).status_code == 413
    assert post(client, "[" * 16 + "]" * 16).json()["error"]["code"] == "invalid"
    for depth in (17, 100_000):
        assert post(client, "[" * depth + "]" * depth).json()["error"]["code"] == "parse_error"


def test_an_upload_is_turned_away_by_its_stated_length_before_it_is_read(world, page, client):
    def upload(client, size):
        return client.generic("POST", "/recordings/upload/", "x", CONTENT_LENGTH=str(size))

    assert upload(page(world.fitter), 261 * 2**20).status_code == 413
    assert upload(client, 3 * 2**20).url.startswith("/login/")


def test_one_client_is_slowed_down_and_the_others_are_not(world, api, settings, clock):
    settings.METRO_REQUESTS_PER_MINUTE = 5
    hasty = api(world.fitter)
    clock.shift(timedelta(seconds=61 - world.now.second))
    assert [hasty.get("/api/v1/me/").status_code for _ in range(6)] == [200] * 5 + [429]
    assert 0 < int(hasty.get("/api/v1/me/")["Retry-After"]) <= 60
    hasty.credentials(HTTP_AUTHORIZATION=api(world.foreman).defaults["HTTP_AUTHORIZATION"])
    assert hasty.get("/api/v1/me/").status_code == 200


@pytest.mark.parametrize(("url", "is_clean"), [("https://m.example", True), ("", False)])
def test_production_settings_pass_djangos_own_checks(tmp_path, url, is_clean):
    metro = Installation(tmp_path, database=None)
    done = metro.run("check", "--deploy", "--fail-level", "WARNING", METRO_URL=url)
    assert (done.returncode == 0) == is_clean, done.stderr


def test_a_made_up_header_does_not_make_a_new_client(world, client, settings, clock):
    settings.METRO_REQUESTS_PER_MINUTE = 5
    clock.shift(timedelta(seconds=61 - world.now.second))
    for n in range(6):
        reply = client.get("/api/v1/me/", headers={"Authorization": f"Basic {n}"})
    assert reply.status_code == 429
