"""What the track service puts in a phone's copy."""

from collections.abc import Iterator

from inspections.offline.hooks import Notice, QueuedForm, Verdicts
from inspections.register.access import Access
from inspections.rules.rulebook import Rulebook
from inspections.web.inputs import Options
from track.inputs.orders import EventInput
from track.inputs.rails import FlawInput, ReplacementInput
from track.keys import TRACK
from track.warnings.labels import WARNINGS, describe_warnings


def _on_tracks(kind: str, _rulebook: Rulebook) -> dict[str, Options] | None:
    return {} if kind == TRACK else None


def _with_rails(kind: str, rulebook: Rulebook) -> dict[str, Options] | None:
    return _on_tracks(kind, rulebook) if rulebook.contents.rail_flaws else None


def _flaw_verdicts(rulebook: Rulebook) -> Verdicts:
    classes = flaws.classes if (flaws := rulebook.contents.rail_flaws) else {}
    by_code = [
        ("code", kind, each.outcome) for each in classes.values() for kind in each.always_for
    ]
    return [*by_code, *(("flaw_class", key, each.outcome) for key, each in classes.items())]


FORMS = {
    "event": QueuedForm(
        EventInput, "/tracks/{id}/event/", "/api/v1/tracks/{id}/event/", "performed_at", _on_tracks
    ),
    "flaw": QueuedForm(
        FlawInput,
        "/tracks/{id}/flaw/",
        "/api/v1/tracks/{id}/flaw/",
        "performed_at",
        _with_rails,
        _flaw_verdicts,
    ),
    "replace_rail": QueuedForm(
        ReplacementInput,
        "/tracks/{id}/replace-rail/",
        "/api/v1/tracks/{id}/replace-rail/",
        "performed_at",
        _with_rails,
    ),
}


def live_warnings(access: Access) -> Iterator[Notice]:
    """With those yet to begin, since the copy is read for hours."""
    warnings = list(WARNINGS.live(access.now).order_by("asset__number", "start_mm", "id"))
    for row in describe_warnings(warnings, access.metro, access.now) if warnings else ():
        warning = row["warning"]
        parts = (row["period"], warning.reason, warning.precautions)
        yield Notice(
            asset=warning.asset_id,
            title=f"{row['number']} {row['where']}",
            text=". ".join(part.rstrip(".") for part in parts if part),
            badge=row["speed"],
            starts_at=warning.starts_at,
            ends_at=warning.ends_at,
        )
