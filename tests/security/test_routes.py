"""Every route, as each post, as another unit's member and as nobody."""

import re
from uuid import uuid4

import pytest
from django.db import transaction
from django.test import Client

from inspections.journal.models import Event
from inspections.register.models import Change
from inspections.rules.loading import load_rulebook
from tests.security.rules import (
    ANYONE,
    AUTHOR,
    BY_BODY,
    BY_METHOD,
    MEMBER,
    OF_NO_UNIT,
    OWNER,
    RULES,
    SCOPE,
)
from tests.security.scene import MARKUP, SHARED_MARKUP
from tests.world import GOOD_WHEELS, PASSWORD

POSTS = load_rulebook("ru-model").posts
IN_EVERY_RUN = ("driver", "foreman", "administrator", "auditor")
BY_RANK = "warnings-request"  # asks for a rank as well as a right
# Every service sees who is in the tunnel. `test_window` shows that it cannot report for them.
NIGHT_WINDOW = ("window", "booking", "earth")
NEED_NO_BODY = ("person-code", "POST people/*/code")


def walk(scene, person=None, **headers):
    """Each route's reply. Writes get an empty body, so none may change the records."""
    client, before = Client(headers=headers), (Event.objects.count(), Change.objects.count())
    for route in scene.routes:
        if person and "_auth_user_id" not in client.session:
            client.force_login(person)
        body = ("{}", "application/json") if route.is_api else ("", "text/plain")
        with transaction.atomic():
            reply = client.generic(route.method, route.address, *body)
            transaction.set_rollback(route.name in NEED_NO_BODY)
        assert reply.status_code < 500, route
        if reply.status_code != 405:
            yield route, reply
    assert (Event.objects.count(), Change.objects.count()) == before


def text_of(reply):
    return (reply.getvalue() if reply.streaming else reply.content).decode(errors="ignore")


def test_every_route_has_a_rule_and_every_rule_a_route(scene):
    assert {route.name for route in scene.routes} == RULES.keys()


def test_with_no_login_only_the_public_routes_answer(scene):
    def turned_away(route, reply):
        if route.is_api:
            return reply.status_code == 401
        return reply.status_code == 302 and reply.url.startswith("/login/?next=")

    answered = {route.name for route, reply in walk(scene) if not turned_away(route, reply)}
    assert answered == {name for name, rule in RULES.items() if rule == ANYONE}


@pytest.mark.parametrize(
    "post",
    [pytest.param(key, marks=() if key in IN_EVERY_RUN else pytest.mark.slow) for key in POSTS],
)
def test_a_post_may_use_the_routes_of_its_rights_and_no_others(scene, post):
    rights, wrong = set(POSTS[post].rights), []
    for route, reply in walk(scene, scene.hire("walker", post, "metro")):
        rule = BY_METHOD.get((route.name, route.method), RULES[route.name])
        status = reply.status_code
        if rule == OWNER:
            is_right = status == 404
        elif rule == AUTHOR:
            is_right = status >= 400
        elif rule in (ANYONE, MEMBER, SCOPE, BY_BODY):
            is_right = status not in (401, 403)
        elif rights & set(rule if isinstance(rule, tuple) else [rule]):
            is_right = status not in (401, 403, 404) or route.name == BY_RANK
        else:
            is_right = status == 403
        wrong += [] if is_right else [(route.name, route.method, status)]
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.parametrize("posts", [("foreman", "dispatcher", "administrator"), ()])
def test_another_unit_finds_no_row_and_no_word_of_ours(scene, posts):
    outsider, wrong = scene.hire("walker", "fitter", "south"), []
    outsider.appointments.all().delete()
    for post in posts:
        scene.appoint(outsider, post, "south")
    for route, reply in walk(scene, outsider):
        subject = route.name.split(" ")[-1]
        if RULES[route.name] == ANYONE or subject.startswith("warning"):  # for every driver
            continue
        if posts and subject.startswith(NIGHT_WINDOW):
            continue
        text = text_of(reply)
        if subject == "offline/copy":
            text = str(reply.json() | {"warnings": []})
        is_row = re.search(r"\d", route.address.removeprefix("/api/v1"))
        is_ours = is_row and not subject.startswith(OF_NO_UNIT)
        if (is_ours and reply.status_code not in (403, 404)) or "alert(1)" in text:
            wrong.append((route.name, route.method, reply.status_code))
    assert not wrong, "\n".join(map(str, wrong))


def test_writes_whose_body_names_the_row_need_the_right_over_it(scene, api):
    scene.appoint(scene.outsider, "administrator", "south")
    entry = scene.measure()
    what = {"asset": scene.wheelset.id, "procedure": "wheelset.measurement"}
    point = {"id": uuid4(), "readings": GOOD_WHEELS}
    reading = what | point
    seen = [{"id": entry.uuid, "hash": entry.hash}]
    bodies = {
        "entries": reading,
        "entries/batch": {"entries": [reading]},
        "entries/sheet": what | {"points": [point | {"place": "ПК 1"}]},
        "signatures": {"entries": seen, "secret": PASSWORD},
        "attachments": {"entry": entry.uuid},
        "imports/upload": {"kind": "assets", "variant": "car", "unit": scene.units["north"].id},
    }
    assert {f"POST {path}" for path in bodies} == {n for n, r in RULES.items() if r == BY_BODY}
    for path, body in bodies.items():
        for person, status in ((scene.auditor, 403), (scene.outsider, 400)):
            with scene.rows["job"].original.open("rb") as file:
                sent = {"format": "multipart"} if path in ("attachments", "imports/upload") else {}
                data = body | {"id": uuid4(), "file": file} if sent else body
                reply = api(person).post(f"/api/v1/{path}/", data, **sent)
            assert reply.status_code == status, (path, reply.text)


def test_every_page_opens_for_someone_in_each_language_with_markup_kept_as_text(scene):
    scene.routes = [route for route in scene.routes if route.method == "GET" and not route.is_api]
    people = [scene.foreman, scene.admin, scene.district.roadmaster, scene.dispatcher]
    people += [scene.hall.officer, scene.auditor]
    tried, opened = set(), set()
    for person, language in zip(people, ("ru", "uk", "en") * 2, strict=True):
        for route, reply in walk(scene, person, accept_language=language):
            if reply.get("Content-Type", "").startswith("text/html") and reply.content:
                assert f'lang="{language}"' in reply.text or route.name == "app"
                assert MARKUP not in reply.text, route
                assert SHARED_MARKUP not in reply.text, route
                assert "default-src 'none'" in reply["Content-Security-Policy"]
                assert not re.search(r'<style|\s(style|on[a-z]+)="', reply.text), route
            tried.add(route.name)
            opened |= {route.name} if reply.status_code == 200 else set()
    unmade = {"act-pdf", "printout-pdf", "demo-mail", "demo-recording", "login-code", "round-next"}
    unmade |= {"directory", "directory-back", "directory-link", "pin", "metrics"}
    assert tried - opened == unmade
