"""The track district's story: two months of runs, a wide gauge, a flood, a night's work."""

from datetime import datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from inspections.defects.models import Defect
from inspections.register.models import Asset, Metro
from inspections.rules.spans import Span
from metro.demo.district import END, District
from metro.demo.rails import change_flawed_rail, enter_rails, find_flaws, measure_wear
from metro.demo.register import Register
from metro.demo.trolley import Fault, trolley_file
from metro.demo.window import request_tonight, work_last_night
from track.closures import request_closing, request_opening
from track.events import record_event
from track.locator import TrackLocator
from track.morning import report_ready
from track.warnings.requests import request_warning

SOUND_TURNOUT = {"blade_gap_mm": 1, "blade_drop_mm": 0, "check_gauge_mm": 1476}
SOUND_TURNOUT |= {"wing_gauge_mm": 1433}
MAIN_TRACK: dict[str, Any] = {"track_class": "main", "setting": "tunnel", "rail_type": "r50"}
COMMISSION = ("roadmaster", "signals", "station")
DAYS_AGO = (64, 50, 35, 2)  # a forecast needs four runs
LATEST_FAULTS: tuple[Fault, ...] = (("gauge", 742, 9.5, 7), ("level_left", 2301, -6.5, 2.5))
# For the file that a visitor downloads and then uploads.
SAMPLE_FAULTS: tuple[Fault, ...] = (("gauge", 2450, 14.5, 10), ("cant", 1320, 6.5, 6))


def sample_file(track: Asset, run: int) -> bytes:
    locator = TrackLocator.of(track, Metro.objects.get().rulebook)
    return trolley_file(
        locator, locator.layout.extent, track=track.id, run=run, faults=SAMPLE_FAULTS, wear=3
    )


def load_track_district(register: Register, now: datetime) -> None:
    district = District(register, now - timedelta(days=66))
    district.add_instruments()
    first, second = (
        district.add("track", number, name, **MAIN_TRACK)
        for number, name in (("1", _("Toward Harbour")), ("2", _("Toward Central")))
    )
    turnouts = [
        district.add("turnout", number, type="Р50 1/9", track_class="main") for number in "13"
    ]
    district.add("track", "3", _("Toward Park"), "south", **MAIN_TRACK)
    tunnel = district.add("tunnel", "1", built_on="1987-11-05", benchmarks="R-1, R-2, R-3")
    for track, turnout in zip((first, second), turnouts, strict=True):
        district.lay_out(track, [(turnout, "ПК 33+60", "ПК 33+91"), (tunnel, "ПК 0", END)])
        enter_rails(district, track)
        district.inspect(track, "track.clearance", {"": {"passed": True}}, "trackman", "roadmaster")
        for asset, procedure, readings in (
            (track, "rail.walk", {"passed": True}),
            (track, "rail.potential", {"potential_v": 12}),
            (turnout, "turnout.point_machine", {"throw_mm": 154}),
            (turnout, "turnout.fouling_mark", {"track_spacing_mm": 3420}),
        ):
            district.inspect(asset, procedure, {"": readings}, "trackman")
    marks = {f"R-{n}": {"settlement_mm": mm} for n, mm in ((1, "-1.2"), (2, "-3.4"), (3, "0.6"))}
    district.inspect(tunnel, "tunnel.levelling", marks, "trackman", "roadmaster")
    district.inspect(tunnel, "structure.passport_check", {"": {"passed": True}}, "roadmaster")
    _runs(district, first, second, now)
    district.inspect(tunnel, "tunnel.walk", {"": {"passed": True}}, "trackman")
    district.now = now - timedelta(days=9)
    district.inspect(turnouts[0], "turnout.inspection", {"": SOUND_TURNOUT}, *COMMISSION)
    work_last_night(district, first, second, now)
    request_tonight(district, first, second, now)
    _this_week(district, first, second, now)
    district.inspect(turnouts[1], "turnout.inspection", {"": SOUND_TURNOUT}, *COMMISSION[:2])
    sections = TrackLocator.of(first, Metro.objects.get().rulebook).layout.sections
    starts = [section.span.start for section in sections[:3]]
    report_ready(track=first, sections=starts, **district.signed_by("roadmaster"))


def _runs(district: District, first: Asset, second: Asset, now: datetime) -> None:
    rulebook = Metro.objects.get().rulebook
    for run, days_ago in enumerate(DAYS_AGO):
        district.now = now - timedelta(days=days_ago)
        for track in (first, second):
            locator, is_last = TrackLocator.of(track, rulebook), days_ago == DAYS_AGO[-1]
            # The last run on the second track was cut short, which leaves its end overdue.
            over = Span(0, 2_800_000) if is_last and track == second else locator.layout.extent
            faults = LATEST_FAULTS if is_last and track == first else ()
            content = trolley_file(
                locator,
                over,
                track=track.id,
                run=run,
                faults=faults,
                wear=(DAYS_AGO[0] - days_ago) / 30,
                falling=track == second,
            )
            district.upload(track, content, "trackman", "roadmaster")
            if track == first:
                measure_wear(district, track, run)
            if days_ago == DAYS_AGO[-2]:
                whole = {"": {"passed": True}}
                district.inspect(track, "rail.flaw_detection", whole, "trackman", "roadmaster")
    district.now = now - timedelta(hours=9)


def _this_week(district: District, first: Asset, second: Asset, now: datetime) -> None:
    district.now = now - timedelta(hours=5)
    checked = {"ПК 18+60 – ПК 34+40": {"passed": True}}
    district.inspect(first, "rail.flaw_detection", checked, "trackman", "roadmaster")
    find_flaws(district, first)
    district.inspect(first, "rail.walk", {"ПК 3+40": {"faults": ["fastening_fault"]}}, "trackman")
    stretch, work = "ПК 20 – ПК 21", _("Changing a flawed rail")
    closing = request_closing(
        track=first,
        place=stretch,
        reason=work,
        planned_until=district.now + timedelta(hours=2),
        **district.signed_by("assistant"),
    )
    district.sign([closing], "dispatcher")
    change_flawed_rail(district, first)
    opening = request_opening(closure=closing.closure, **district.signed_by("assistant"))
    district.sign([opening], "roadmaster", "dispatcher")
    record_event(
        track=second, event="emergency_braking", place="ПК 14 – ПК 16", **district.by("dispatcher")
    )
    district.inspect(second, "track.flooding", {"ПК 11 – ПК 11+40": {"water_level": "foot"}})
    flood, wide = (Defect.objects.get(check_key=key) for key in ("flooding", "gauge"))
    for login, asked in (
        ("assistant", {"asset": first, "place": stretch, "term": "first_trains", "reason": work}),
        (
            "district",
            {"asset": first, "place": "ПК 7 – ПК 8", "defect": wide, "speed_limit_kmh": 40},
        ),
        (
            "roadmaster",
            {"asset": second, "place": flood.place, "defect": flood, "speed_limit_kmh": 35},
        ),
    ):
        reason = _("Water on the track") if asked["asset"] == second else _("Wide gauge")
        usual: dict[str, Any] = {
            "term": "open_ended",
            "reason": reason,
            "precautions": _("Proceed with special care."),
        }
        warning = request_warning(**dict[str, Any](usual | asked), **district.signed_by(login))
        district.sign([warning], *["dispatcher"] * (login != "district"))
    district.now = now - timedelta(minutes=12)
