"""Assets in words."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from inspections.database.snapshots import once_in_a_snapshot
from inspections.register.models import Asset, Station
from inspections.register.models.assets import NUMBERED_AT_STATION
from inspections.rules.rulebook import Rulebook


def kind_label(rulebook: Rulebook, kind: str) -> str:
    return str(rulebook.kinds[kind].label) if kind in rulebook.kinds else kind


def numbered(rulebook: Rulebook, kind: str, numbers: Sequence[str]) -> str:
    """Such as “Car 2701” or “Cars 2701, 2702”."""
    label, listed = kind_label(rulebook, kind), ", ".join(numbers)
    if len(numbers) == 1:
        return f"{label} {listed}"
    plural = kind in rulebook.kinds and rulebook.kinds[kind].plural
    return f"{plural} {listed}" if plural else f"{label}: {listed}"


def asset_label(rulebook: Rulebook, asset: Asset) -> str:
    return _label(rulebook, asset.kind, asset.number, asset.station_name)


def _label(rulebook: Rulebook, kind: str, number: object, station: object) -> str:
    return f"{kind_label(rulebook, kind)} {number}" + (f", {station}" if station else "")


def station_in_label(kind: str, station: int | None) -> str:
    """For an entry, which keeps its station by id."""
    return _station_names()[station] if station and kind in NUMBERED_AT_STATION else ""


@once_in_a_snapshot
def _station_names() -> dict[int, str]:
    return dict(Station.objects.values_list("id", "name"))


def asset_as_it_stands(asset: Asset) -> dict[str, str | int]:
    """What an entry keeps of its asset, whatever is renamed or moved later."""
    kept: dict[str, str | int] = {"kind": asset.kind, "number": asset.number}
    if asset.parent and asset.position:
        kept |= {
            "parent_kind": asset.parent.kind,
            "parent_number": asset.parent.number,
            "position": asset.position,
        }
    return kept


def parent_label(rulebook: Rulebook, kept: dict[str, str | int]) -> str:
    """What the asset was fitted to when the entry was made."""
    return f"{kind_label(rulebook, str(kept['parent_kind']))} {kept['parent_number']}"


def shown_position(rulebook: Rulebook, whole_kind: str, position: int) -> int:
    kind = rulebook.kinds.get(whole_kind)
    return kind.shown_position(position) if kind else position


def place_label(rulebook: Rulebook, whole_kind: str, position: int) -> str:
    """A component's place, such as “Traction motor, position 2”."""
    kind = rulebook.kinds[whole_kind]
    label = kind_label(rulebook, kind.component_at(position) or "")
    return _("%(kind)s, position %(n)s") % {"kind": label, "n": kind.shown_position(position)}


def position_of(rulebook: Rulebook, part: Asset) -> int | None:
    """As people count it."""
    if part.parent and part.position:
        return shown_position(rulebook, part.parent.kind, part.position)
    return part.position


def placed_label(rulebook: Rulebook, kept: dict[str, str | int], station: str = "") -> str:
    """Such as “Wheelset 0412 (Car 2701, position 3)”."""
    label = _label(rulebook, str(kept["kind"]), kept["number"], station)
    if "position" not in kept:
        return label
    position = shown_position(rulebook, str(kept["parent_kind"]), int(kept["position"]))
    names = {"asset": label, "parent": parent_label(rulebook, kept), "position": position}
    return _("%(asset)s (%(parent)s, position %(position)s)") % names


def located_label(rulebook: Rulebook, *assets: Asset) -> str:
    """One asset with its place, or several of one kind and parent."""
    first = assets[0]
    if len(assets) == 1:
        return placed_label(rulebook, asset_as_it_stands(first), first.station_name)
    parent = f" ({asset_label(rulebook, first.parent)})" if first.parent else ""
    return numbered(rulebook, first.kind, [asset.number for asset in assets]) + parent
