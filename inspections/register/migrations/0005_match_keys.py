"""Fills the new columns. No seal covers them, since they follow from sealed ones."""

from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery

from inspections.rules.names import match_key

KNOWN_BY = {
    "Asset": "number",
    "Person": "username",
    "Unit": "name",
    "Line": "name",
    "Station": "name",
}


def fill(apps: Any, schema_editor: Any) -> None:
    for name, field in KNOWN_BY.items():
        model = apps.get_model("register", name)
        rows = [
            model(id=id_, match_key=match_key(text))
            for id_, text in model.objects.values_list("id", field)
        ]
        model.objects.bulk_update(rows, ["match_key"], 200)
    own = apps.get_model("register.Station").objects.filter(id=OuterRef("station"))
    escalators = apps.get_model("register.Asset").objects.filter(kind="escalator")
    escalators.exclude(station=None).update(station_name=Subquery(own.values("name")))


class Migration(migrations.Migration):
    dependencies = [("register", "0004_identity")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
