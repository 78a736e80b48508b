"""Keeps what a release made, for all later ones to be tested against. See docs/compatibility.md."""

import json
import os
from importlib.metadata import version
from pathlib import Path

RELEASES = Path(__file__).parent / "releases"
READ = ("entries", "assets", "defects", "holds", "acts", "trains", "warnings", "escalators")


def read_back(login):
    """What the API says to the auditor at the moment of the backup."""
    import time_machine
    from django.test import Client

    from tests.world import START

    with time_machine.travel(START.timestamp() + 600, tick=False):
        client = Client(headers={"Host": "localhost"})
        token = client.post("/api/v1/tokens/", login | {"name": "test"}, "application/json").json()
        client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {token['token']}"
        return {name: client.get(f"/api/v1/{name}/?limit=500").json()["results"] for name in READ}


def keep(folder):
    import time_machine
    from django.core.management import call_command
    from django.test import override_settings

    from inspections.acts.rendering import render_owed
    from inspections.audit.checkpoints import write_if_due
    from metro.backups.writing import write_backup
    from tests.compatibility.interface import interface
    from tests.district import District
    from tests.security.scene import one_of_everything
    from tests.station import Hall
    from tests.world import PASSWORD, START, World

    folder.mkdir(parents=True)
    call_command("migrate", verbosity=0)
    hashers = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    with time_machine.travel(START), override_settings(PASSWORD_HASHERS=hashers):
        world = World()
        rows = one_of_everything(world, District(world), Hall(world))
        render_owed(now=world.now)
        write_if_due(now=world.now)
        write_backup(folder / "backup.zip", now=world.now)
        journal = {"variant": str(rows["journal"].id), "login": "auditor"}
        call_command("export", "journal", folder / "journal.jsonl", **journal)
        login = {"username": "auditor", "password": PASSWORD}
        kept = {"login": login, "replies": read_back(login)}
    (folder / "replies.json").write_text(json.dumps(kept, ensure_ascii=False) + "\n")
    (folder / "interface.txt").write_text("".join(f"{line}\n" for line in sorted(set(interface()))))
    call_command("spectacular", format="openapi-json", file=folder / "openapi.json")
    document = json.loads((folder / "openapi.json").read_text())
    (folder / "openapi.json").write_text(json.dumps(document, ensure_ascii=False) + "\n")


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    keep(RELEASES / version("metro-records"))
