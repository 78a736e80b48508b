"""Schemathesis sends each operation good and bad input, at real rows and at made-up ones."""

import os
import re

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from inspections.logins.tokens import issue_token
from tests.security.scene import QUERIES
from tests.world import PASSWORD

pytestmark = pytest.mark.slow
EXAMPLES = int(os.environ.get("METRO_TEST_EXAMPLES", "8"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def schema(scene, settings):
    settings.METRO_REQUESTS_PER_MINUTE = 0
    signals = (request_started, request_finished)
    for signal in signals:  # as Django's test client does, to keep the test's transaction
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", WSGIHandler())
    for signal in signals:
        signal.connect(close_old_connections)


def test_no_input_gives_a_server_error_or_a_reply_outside_the_schema(scene, schema):
    for post in ("administrator", "dispatcher", "metro_head"):
        scene.appoint(scene.foreman, post, "metro")
    token = issue_token(person=scene.foreman, name="test", now=scene.now)[1]
    addresses = {route.name: route.address for route in scene.routes}
    failures, unanswered = [], set()
    for operation in (found.ok() for found in schema.get_all_operations()):
        path = re.sub(r"{\w+}", "*", operation.path.removeprefix("/api/v1/")).strip("/")
        name = f"{operation.method.upper()} {path}"
        real = re.fullmatch(re.sub(r"{(\w+)}", r"(?P<\1>.+)", operation.path), addresses[name])
        statuses = set()
        for mode in GenerationMode:
            try:
                try_out(operation, mode, name, real.groupdict(), token, scene.rows, statuses)
            except Unsatisfiable:
                assert mode == GenerationMode.NEGATIVE  # it takes no input to get wrong
            except BaseException as failure:
                failures.append(f"{name}: {getattr(failure, 'exceptions', failure)!s:.900}")
        unanswered |= set() if 200 in statuses or not name.startswith("GET") else {name}
    assert not failures, "\n\n".join(failures)
    # The schema of every other reading has been checked against a real reply.
    assert unanswered == {"GET acts/*/pdf", "GET printouts/*/pdf"}


def try_out(operation, mode, name, real_path, token, rows, statuses):
    @given(operation.as_strategy(generation_mode=mode), st.sampled_from([True, True, False]))
    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    def once(case, at_real_rows):
        if at_real_rows:
            case.path_parameters = real_path
        if not statuses and operation.method == "get":
            # So that one reply is a real one.
            case.path_parameters, case.query = real_path, dict(QUERIES.get(name, {}))
        if at_real_rows and isinstance(case.body, dict):
            real = {key: rows[key].id for key in case.body if hasattr(rows.get(key), "id")}
            case.body |= real | ({"secret": PASSWORD} if "secret" in case.body else {})
        with transaction.atomic():
            reply = case.call(
                headers={"Authorization": f"Bearer {token}", "Accept-Encoding": "identity"}
            )
            transaction.set_rollback(True)
        statuses.add(reply.status_code)
        case.validate_response(reply, checks=CHECKS)

    once()
