"""The demo's track district: shorthand for its people's work."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.core.files.base import ContentFile
from django.utils.translation import gettext as _

from inspections.approvals.instruments import save_instrument
from inspections.assets.registration import register_asset
from inspections.journal.models import Entry
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.models import Asset, Instrument
from metro.demo.crew import Crew
from metro.demo.trolley import PROFILE
from track.layout_changes import propose_layout
from track.models import Recording
from track.recordings.processing import process_next
from track.recordings.roughness import measure_next
from track.recordings.uploading import settle_columns, upload_recording

END = "ПК 36"
STATIONS = (("ПК 0", "ПК 1+60"), ("ПК 17", "ПК 18+60"), ("ПК 34+40", END))
# Where each element ends; and for a curve, its radius and cant.
DESIGN = (
    ("straight", "ПК 5"),
    ("transition", "ПК 5+80"),
    ("curve", "ПК 9", 500, 60),
    ("transition", "ПК 9+80"),
    ("straight", "ПК 22"),
    ("transition", "ПК 23"),
    ("curve", "ПК 26+50", 350, -90),
    ("transition", "ПК 27+50"),
    ("straight", END),
)


@dataclass
class District(Crew):
    instruments: dict[str, Instrument] = field(default_factory=dict)

    def add(
        self, kind: str, number: str, name: str = "", line: str = "north", **passport: Any
    ) -> Asset:
        values: dict[str, Any] = {
            "kind": kind,
            "number": number,
            "name": name,
            "passport": passport,
        }
        values |= {"unit": self.register.units["track"], "line": self.register.lines[line]}
        return register_asset(values=values, by=self.register.people["admin"], now=self.now)

    def add_instruments(self) -> None:
        today, admin = self.now.date(), self.register.people["admin"]
        for kind, name, number in (
            ("track_gauge", _("Track gauge"), "12"),
            ("track_recorder", _("Measuring trolley"), "3"),
        ):
            values = {"kind": kind, "name": name, "number": number}
            term = {"calibrated_on": today, "calibrated_until": today + timedelta(days=360)}
            given = {**values, **term, "unit": self.register.units["track"]}
            self.instruments[kind] = save_instrument(Instrument(), given, by=admin, now=self.now)
            self.sign([self.instruments[kind].awaiting], "roadmaster")

    def lay_out(self, track: Asset, placed: list[tuple[Asset, str, str]]) -> None:
        starts = ["ПК 0", *(element[1] for element in DESIGN)]
        keys = ("start", "kind", "end", "radius_m", "cant_mm")
        entry = propose_layout(
            track=track,
            start="ПК 0",
            end=END,
            pickets=[{"picket": 12, "length_m": "87.5"}],
            sections=[
                {"station": station, "start": start, "end": end}
                for station, (start, end) in zip(self.register.stations, STATIONS, strict=False)
            ],
            assets=[{"asset": asset, "start": start, "end": end} for asset, start, end in placed],
            design=[
                dict(zip(keys, (start, *element), strict=False))
                for start, element in zip(starts, DESIGN, strict=False)
            ],
            reason=_("Made-up history"),
            **self.by("roadmaster"),
        )
        self.sign([entry], "district")

    def inspect(
        self, asset: Asset, procedure: str, at: dict[str, dict[str, Any]], *signers: str
    ) -> list[Entry]:
        """`at` holds the readings by place. The first signer records them."""
        common: dict[str, Any] = {"asset": asset, "procedure": procedure}
        gauge = self.instruments["track_gauge"] if procedure == "turnout.inspection" else None
        items = [
            Inspection(id=uuid4(), place=place, readings=readings, instrument=gauge, **common)
            for place, readings in at.items()
        ]
        author = self.register.people[signers[0] if signers else "trackman"]
        entries = record_inspections(inspections=items, author=author, now=self.tick())
        self.sign(entries, *signers)
        return entries

    def upload(self, track: Asset, content: bytes, *signers: str) -> Entry:
        file = ContentFile(content, f"trolley-{track.number}-{self.now:%Y%m%d}.csv")
        trolley = self.instruments["track_recorder"]
        recording = upload_recording(
            track=track, instrument=trolley, file=file, measured_at=self.now, **self.by("trackman")
        )
        process_next(clock=self.tick)
        if recording.columns is None:
            settle_columns(recording=recording, author=recording.author, now=self.now, **PROFILE)
            process_next(clock=self.tick)
        entry = Recording.objects.get(id=recording.id).entry
        assert entry is not None
        self.sign([entry], *signers)
        measure_next()
        return entry
