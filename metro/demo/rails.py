"""The demo's rails: their register, a curve that wears, and two flaws."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.rules.procedures import SIDES
from metro.demo.district import END, District
from track.rails.flaws import record_flaw
from track.rails.laying import propose_rails
from track.rails.replacement import replace_rail

# Where each rail ends, the year of its laying, and its welds.
RAILS = (
    ("ПК 5", 2014, "ПК 1; ПК 2; ПК 3; ПК 4"),
    ("ПК 9+80", 2021, "ПК 6; ПК 7; ПК 8; ПК 9"),
    ("ПК 20", 2014, "ПК 12; ПК 14; ПК 16; ПК 18"),
    *((end, 2009, "") for end in ("ПК 20+25", "ПК 20+50", "ПК 20+75", "ПК 21")),
    ("ПК 27+50", 2022, "ПК 23; ПК 25"),
    (END, 2014, "ПК 29; ПК 31; ПК 33"),
)


def enter_rails(district: District, track: Asset) -> None:
    starts = ["ПК 0", *(end for end, _year, _welds in RAILS)]
    rails = [
        {"side": side, "place": f"{start} – {end}", "rail_type": "r50"}
        | {"laid_on": date(year, 6, 15), "welds": welds}
        for side in SIDES
        for start, (end, year, welds) in zip(starts, RAILS, strict=False)
    ]
    reason = _("Made-up history")
    entry = propose_rails(track=track, rails=rails, reason=reason, **district.by("roadmaster"))
    district.sign([entry], "district")


def measure_wear(district: District, track: Asset, run: int) -> None:
    """The outer rail of the sharper curve wears."""
    points = {
        place: {"side_wear_right_mm": f"{first + run * growth:.1f}", "side_wear_left_mm": "0.5"}
        for place, first, growth in (("ПК 24", 5.5, 0.5), ("ПК 25", 7.5, 0.8), ("ПК 26", 4, 0.4))
    }
    district.inspect(track, "rail.wear", points, "trackman")


def find_flaws(district: District, track: Asset) -> None:
    """One rail may stay in the track for now. The other must go tonight."""
    for place, side, flaw_class, code, size in (
        ("ПК 28+12", "right", "defective", "11.2", 2),
        ("ПК 20+35", "left", "acute", "21.2", 14),
    ):
        record_flaw(
            track=track,
            place=place,
            side=side,
            flaw_class=flaw_class,
            code=code,
            size_mm=Decimal(size),
            method="ultrasonic",
            **district.by("trackman"),
        )


def change_flawed_rail(district: District, track: Asset) -> None:
    entry = replace_rail(
        track=track,
        side="left",
        place="ПК 20+25 – ПК 20+50",
        rail_type="r50",
        **district.by("trackman"),
    )
    sheet = Entry.objects.filter(sheet=entry.sheet, pending__isnull=False)
    district.sign(list(sheet), "trackman", "roadmaster")
