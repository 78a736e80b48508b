"""What the track service adds to the shared pages."""

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.defects.faults import FaultEntry
from inspections.defects.models import Defect
from inspections.journal.kinds import Link, Panel
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.page_hooks import PageHooks
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.schema import Right
from track.alerts import GRAVE
from track.keys import RAIL_WEAR, TRACK, WARNED_OF
from track.models import SpeedWarning
from track.pages.tracks import layout_section, track_panel
from track.pages.turnouts import turnout_panel
from track.pages.warnings import warnings_panel
from track.pages.windows import own_work_panel
from track.rails.flaws import FLAW
from track.rails.replacement import TICKED_FLAWS
from track.warnings.labels import request_link
from track.warnings.ranks import highest_post


def sheet_drawing(points: list[Entry]) -> Panel:
    from track.point_chart import point_chart  # which loads NumPy

    return point_chart(points)


class TrackPages(PageHooks):
    def home_panels(self, access: Access) -> list[Panel | None]:
        return [own_work_panel(access), warnings_panel(access)]

    def asset_state(self, access: Access, asset: Asset) -> Panel | None:
        return track_panel(access, asset) or turnout_panel(access, asset)

    def asset_sections(self, access: Access, asset: Asset) -> list[Panel | None]:
        return [layout_section(access, asset)]

    def asset_actions(self, access: Access, asset: Asset) -> list[Link]:
        is_ranked = asset.kind in WARNED_OF and highest_post(access, asset)
        links = [request_link(asset=asset.id)] if is_ranked else []
        offered = (
            (_("Ask to close the track"), "track-close", is_ranked),
            (_("Record a rail flaw"), "track-flaw", access.may(Right.RECORD, asset)),
            (_("Replace a rail"), "track-replace-rail", access.may(Right.RECORD, asset)),
            (_("Enter work or an incident"), "track-event", access.may(Right.REPORT, asset)),
        )
        if asset.kind == TRACK:
            links += [
                (label, reverse(route, args=[asset.id])) for label, route, may in offered if may
            ]
        return links

    def defect_actions(self, access: Access, defect: Defect) -> list[Link]:
        if defect.asset.kind not in WARNED_OF:
            return []
        live = SpeedWarning.objects.live(access.now) | SpeedWarning.objects.requested()
        links: list[Link] = [
            (f"{_('Warning')}: {warning.state(access.now).label}", warning.get_absolute_url())
            for warning in live.filter(defect=defect)
        ]
        is_of_rail = defect.check_key in TICKED_FLAWS or defect.family == RAIL_WEAR
        if is_of_rail and defect.asset.kind == TRACK and access.may(Right.RECORD, defect.asset):
            address = reverse(
                "track-replace-rail", args=[defect.asset_id], query={"defect": defect.id}
            )
            links.append((_("Replace a rail"), address))
        return links + (
            [request_link(defect=defect.id)] if highest_post(access, defect.asset) else []
        )

    def entry_links(self, entry: Entry) -> list[Link]:
        if entry.kind not in (INSPECTION, FaultEntry.key, FLAW):
            return []
        if entry.asset_was["kind"] not in WARNED_OF or entry.verdict == "fit":
            return []
        found = Defect.objects.filter(findings__entry=entry, closed_by=None, severity__in=GRAVE)
        return [request_link(defect=id_) for id_ in found.values_list("id", flat=True)[:1]]
