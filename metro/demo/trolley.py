"""Made-up files of a measuring trolley."""

from collections.abc import Mapping

import numpy as np

from inspections.rules.spans import Span
from track.design import MICRONS
from track.locator import TrackLocator
from track.recordings.vectors import design_along

STEP = 250
HEADINGS = {
    "gauge": "Gauge, mm",
    "cant": "Cant, mm",
    "level_left": "Level L, mm",
    "level_right": "Level R, mm",
}
# A channel, the metre of its peak, its height in mm, and its half-width in metres.
Fault = tuple[str, float, float, float]
PROFILE: Mapping[str, str] = {"pickets": "Picket", "metres": "Metres", **HEADINGS}


def trolley_file(
    locator: TrackLocator,
    over: Span,
    *,
    track: int,
    run: int,
    faults: tuple[Fault, ...] = (),
    wear: float = 0,
    falling: bool = False,
) -> bytes:
    """Each track has a roughness of its own, and each run its noise and its odometer's error."""
    extent, noise = locator.layout.extent, np.random.default_rng([track, run])
    places = np.arange(over.start, over.end + 1, STEP)
    real = np.clip(places + noise.integers(-6, 7) * STEP, *extent)
    design, kernel = (
        design_along(locator.pieces, real),
        np.hanning(33) / np.linalg.norm(np.hanning(33)),
    )
    base = {"gauge": design.nominal / MICRONS + 2, "cant": design.cant / MICRONS}
    # Two stretches of each track wear faster than the rest.
    weak = sum(np.exp(-(((real - extent.length * share) / 90_000) ** 2)) for share in (0.31, 0.64))
    columns = []
    for index, name in enumerate(HEADINGS):
        lasting = np.random.default_rng([track, 1000 + index]).normal(size=extent.end // STEP + 1)
        rough = np.convolve(lasting, kernel, "same")[real // STEP]
        size = 0.55 if name in base else 0.7 * (1 + wear * (0.03 + 0.35 * weak))
        values = base.get(name, 0) + rough * size + noise.normal(0, 0.08, len(places))
        for channel, metre, height, width in faults:
            values += (channel == name) * height * np.exp(-(((real / 1000 - metre) / width) ** 2))
        columns.append(values.tolist())
    rows = [
        ";".join([str(picket), f"{past / 1000:.2f}", *(f"{value:.1f}" for value in row)])
        for (picket, past), *row in zip(
            map(locator.layout.chainage.picket_at, places.tolist()), *columns, strict=True
        )
    ]
    lines = ["Made-up demo data", ";".join(PROFILE.values()), *rows[:: -1 if falling else 1]]
    return "\n".join(lines).encode() + b"\n"
