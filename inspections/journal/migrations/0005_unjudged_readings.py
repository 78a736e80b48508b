"""Note the checks that the readings on record had no limit for."""

import json
from functools import cache
from typing import Any

from django.db import migrations

from inspections.journal.seals import seal_as_they_stand


def note_unjudged(apps: Any, schema_editor: Any) -> None:
    entry, edition, unjudged = map(
        apps.get_model, ("journal.Entry", "register.Edition", "journal.UnjudgedCheck")
    )

    @cache
    def procedures(digest: str) -> Any:
        return json.loads(edition.objects.get(pk=digest).content)["procedures"]

    withdrawn = entry.objects.filter(corrects__isnull=False).exclude(signatures__meaning="rejected")
    rejected = entry.objects.filter(signatures__meaning="rejected")
    gone = {*withdrawn.values_list("corrects", flat=True), *rejected.values_list("id", flat=True)}
    rows = entry.objects.filter(results__icontains="not_judged").order_by("id")
    found = {}
    for id_, source, asset, key, digest, results in rows.values_list(
        "id", "refers_to", "asset", "procedure", "edition", "results"
    ).iterator(2000):
        spec = procedures(digest)[key]
        for result in results if gone.isdisjoint((id_, source)) else []:
            if result["status"] == "not_judged":
                owner = key if result["check"] in spec.get("checks", {}) else spec["includes"]
                found[asset, owner, result["check"]] = id_
    unjudged.objects.bulk_create(
        unjudged(asset_id=asset, procedure=key, check_key=check, entry_id=id_)
        for (asset, key, check), id_ in found.items()
    )
    if found:
        seal_as_they_stand(apps, ["journal.UnjudgedCheck"])


class Migration(migrations.Migration):
    dependencies = [("journal", "0004_cautions")]

    operations = [migrations.RunPython(note_unjudged)]
