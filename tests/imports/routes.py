"""Bring a file in by the pages, as a browser would, or by the command."""

import io
from dataclasses import dataclass
from html import unescape
from html.parser import HTMLParser

from django.core.management import CommandError, call_command
from django.test import Client

from inspections.imports.tasks import process_imports


@dataclass
class Outcome:
    is_applied: bool
    text: str  # all that the person was told


class Fields(HTMLParser):
    """What a browser would send of a page's fields, if nothing were touched."""

    def __init__(self, page):
        super().__init__()
        self.values, self._select = {}, None
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and "selected" in given:
            self.values[self._select] = given["value"]
        elif tag == "input" and given.get("type") not in ("checkbox", "file") and "name" in given:
            self.values[given["name"]] = given.get("value", "")


def by_page(world, path, kind, variant, person, *, confirm=False, answers=None, **options):
    client = Client()
    client.force_login(person)
    start = f"/imports/new/{kind}/"
    with path.open("rb") as file:
        sent = Fields(client.get(start).text).values | {"variant": variant, "file": file}
        address = client.post(start, sent).url
    process_imports()
    mapping = client.get(address).text
    reply = client.post(address, Fields(mapping).values | options | (answers or {}))
    if reply.status_code != 302:
        return Outcome(False, unescape(reply.text))
    process_imports()
    preview = client.get(address).text
    reply = client.post(address, {"confirmed": "true"} if confirm else {})
    process_imports()
    return Outcome(
        "The file is applied." in client.get(address).text, unescape(preview + reply.text)
    )


def by_command(world, path, kind, variant, person, *, confirm=False, answers=None, **options):
    flags = [f"--{name}={value}" for name, value in options.items()] + ["--confirm"] * confirm
    for name, key in (answers or {}).items():
        flags.append(f"--map={int(name.removeprefix('unused.')) + 1}={key.strip('-')}")
    out = io.StringIO()
    try:
        call_command(
            "import", kind, path, f"--for={variant}", f"--as={person.username}", *flags, stdout=out
        )
    except CommandError as error:
        return Outcome(False, f"{out.getvalue()}{error}")
    return Outcome(True, out.getvalue())
