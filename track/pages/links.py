"""What the track service offers on the pages of assets, entries and defects."""

from collections.abc import Callable

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.models import Defect, Entry
from inspections.plugins import Link
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.schema import Right
from track.alerts import GRAVE
from track.kinds import TRACK, WARNED_OF
from track.models import Closure, SpeedWarning
from track.warnings.ranks import highest_post


def request_link(**query: object) -> Link:
    return _("Request a warning"), reverse(
        "warnings-request", query={k: str(v) for k, v in query.items()}
    )


def asset_actions(access: Access, asset: Asset) -> list[Link]:
    is_ranked = asset.kind in WARNED_OF and highest_post(access, asset)
    links = [request_link(asset=asset.id)] if is_ranked else []
    offered = (
        (_("Ask to close the track"), "track-close", is_ranked),
        (_("Enter work or an incident"), "track-event", access.may(Right.REPORT, asset)),
    )
    if asset.kind == TRACK:
        links += [(label, reverse(route, args=[asset.id])) for label, route, may in offered if may]
    return links


def defect_actions(access: Access, defect: Defect) -> list[Link]:
    if defect.asset.kind not in WARNED_OF:
        return []
    live = SpeedWarning.objects.live(access.now) | SpeedWarning.objects.requested()
    links: list[Link] = [
        (f"{_('Warning')}: {warning.state(access.now).label}", warning.get_absolute_url())
        for warning in live.filter(defect=defect)
    ]
    return links + ([request_link(defect=defect.id)] if highest_post(access, defect.asset) else [])


def _inspection(entry: Entry) -> list[Link]:
    if entry.asset_was["kind"] not in WARNED_OF or entry.verdict == "fit":
        return []
    found = Defect.objects.filter(findings__entry=entry, closed_by=None, severity__in=GRAVE)
    return [request_link(defect=id_) for id_ in found.values_list("id", flat=True)[:1]]


def _event(entry: Entry) -> list[Link]:
    event = entry.rulebook.contents.events[entry.details["event"]]
    return [request_link(event=entry.uuid)] if event.warns_first_trains else []


def _closing(entry: Entry) -> list[Link]:
    if entry.closure.state != Closure.State.CLOSED:
        return []
    return [(_("Ask to open the track"), reverse("closure-open", args=[entry.closure.id]))]


BY_KIND: dict[str, Callable[[Entry], list[Link]]] = {
    "inspection": _inspection,
    "fault": _inspection,
    "event": _event,
    "closing": _closing,
    "recording": lambda entry: [(_("Chart and findings"), reverse("recording", args=[entry.uuid]))],
    "warning": lambda entry: [(_("Open the warning"), entry.warning.get_absolute_url())],
}
