"""What an import would do, or has done, in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from inspections.imports.importers import IMPORTERS
from inspections.imports.models import Import
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import verdict_label


def kind_text(job: Import, rulebook: Rulebook) -> str:
    importer = IMPORTERS[job.kind]
    variant = dict(importer.variants(rulebook)).get(job.variant, job.variant)
    return f"{importer.label}: {variant}" if job.variant else str(importer.label)


def count_rows(summary: Mapping[str, Any]) -> list[tuple[str, str, int, list[str]]]:
    """Each count with its badge, its label and its first few rows."""
    labels = {
        "changed": ("awaiting", _("Changed")),
        "added": ("fit", _("New")),
        "skipped": ("recorded", _("Already there")),
        "stations": ("fit", _("New stations")),
        **{
            key: (key, verdict_label(key))
            for key in ("unfit", "incomplete", "restricted", "defect")
        },
        "latest_failing": ("unfit", _("Failing, and their asset’s latest in the file")),
        "defects": ("unfit", _("Defects opened or found again")),
    }
    counts, examples = summary["counts"], summary["examples"]
    return [
        (*label, counts[key], examples.get(key, []))
        for key, label in labels.items()
        if counts.get(key)
    ]
