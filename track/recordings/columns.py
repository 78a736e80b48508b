"""An instrument's profile: which column holds what, and in what terms."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from inspections.rules.errors import InputError
from inspections.rules.procedures import with_side
from inspections.rules.rulebook import Rulebook
from inspections.tables.errors import TableError
from track.design import GEOMETRY

GAUGE, CANT, TWIST, RUN_OFF = "gauge", "cant", "twist", "gauge_run_off"
# Each channel's reading in the rulebook, and its rail.
CHANNELS = {
    GAUGE: ("gauge_mm", ""),
    CANT: ("cant_mm", ""),
    TWIST: ("twist_mm", ""),
    RUN_OFF: ("gauge_run_off_permille", ""),
    "level_left": ("level_mm", "left"),
    "level_right": ("level_mm", "right"),
    "alignment_left": ("alignment_mm", "left"),
    "alignment_right": ("alignment_mm", "right"),
}
MEASURED = [name for name in CHANNELS if name not in (TWIST, RUN_OFF)]
ALL_RUNS, ASK = "all", "ask"  # of several in one file, in place of one's number
UNITS = {"mm": 1.0, "0.1mm": 0.1, "cm": 10.0, "m": 1000.0}

LEFT, RIGHT = r"(left|лев|лів|\bl\b|_l\b)", r"(right|прав|\br\b|_r\b)"
LEVEL, ALIGNMENT = "(level|top|просад|осідан)", "(align|рихт|план)"
HINTS = {
    "level_left": f"(?=.*{LEVEL}).*{LEFT}",
    "level_right": f"(?=.*{LEVEL}).*{RIGHT}",
    "alignment_left": f"(?=.*{ALIGNMENT}).*{LEFT}",
    "alignment_right": f"(?=.*{ALIGNMENT}).*{RIGHT}",
    GAUGE: "gauge|шаблон|ширина|колея",
    CANT: "cant|cross|superelev|уровень|возвыш|рівень|підвищ",
    "kilometres": r"^(km|км|kilomet|километр|кілометр)",
    "pickets": r"^(пк|pk|picket|пикет|пікет)",
    "metres": r"^(m|м)$|met(er|re)|метр|chainage|dist|position|координат",
}
EXPECTED_TEXT = ("пикет шаблон уровень ширина колеи просадка рихтовка левая правая метр км",)


class WhichRun(TableError):
    def __init__(self, message: str, count: int) -> None:
        super().__init__(message, setting="columns")
        self.count = count


@dataclass(frozen=True)
class Columns:
    """Columns go by their headings. Chainage is in metres, past a kilometre or picket if given."""

    channels: dict[str, str] = field(default_factory=dict)
    kilometres: str = ""
    pickets: str = ""
    metres: str = ""
    unit: str = "mm"
    gauge_unit: str = "mm"
    gauge_as: str = "value"  # or "deviation" from gauge_base_mm, or "design_deviation"
    gauge_base_mm: str = ""
    cant_positive: str = "left"  # the rail that is higher when the value is positive
    facing: str = "chainage"  # or "travel": which way left and right are taken
    no_reading: str = ""  # the figure or the word that the instrument writes for a dropout
    unused: list[str] = field(default_factory=list)  # the headings that a person saw and left

    @property
    def chainage(self) -> dict[str, str]:
        named = {"kilometres": self.kilometres, "pickets": self.pickets, "metres": self.metres}
        return {key: heading for key, heading in named.items() if heading}

    def suits(self, headings: Sequence[str]) -> bool:
        """A file may lack some channels. A heading that nobody has seen may be a renamed one."""
        present, channels = set(headings), set(self.channels.values())
        chainage = set(self.chainage.values())
        return chainage <= present <= {*chainage, *channels, *self.unused} and bool(
            present & channels
        )


def choose_columns(typed: Mapping[str, Any], headings: Sequence[str]) -> Columns:
    """`typed` has a key for each channel, beside the other fields of Columns."""
    given: dict[str, Any] = {
        key: str(value) for key, value in typed.items() if value not in ("", None)
    }
    channels = {name: given.pop(name) for name in MEASURED if name in given}
    columns, taken = Columns(channels, **given), set()
    for name, heading in (columns.chainage | channels).items():
        if heading not in headings:
            raise InputError.at(name, _("The file has no such column."))
        if heading in taken:
            raise InputError.at(name, _("This column is already chosen for something else."))
        taken.add(heading)
    if not columns.chainage or (columns.kilometres and columns.pickets):
        message = _("Choose metres, kilometres or pickets; or metres with one of the other two.")
        raise InputError.at("metres", message)
    if not channels:
        raise InputError.at(GAUGE, _("Choose at least one channel."))
    if (columns.gauge_as == "deviation") != bool(columns.gauge_base_mm):
        raise InputError.at("gauge_base_mm", _("This goes with a deviation from a fixed figure."))
    return replace(columns, unused=[heading for heading in headings if heading not in taken])


def as_typed(columns: Mapping[str, Any]) -> dict[str, str]:
    return {key: value for key, value in columns.items() if key != "channels"} | columns["channels"]


def guess_columns(headings: Sequence[str]) -> dict[str, str]:
    """Only a start for the form, which a person then checks."""
    guessed: dict[str, str] = {}
    for name, hint in HINTS.items():
        free = (heading for heading in headings if heading not in guessed.values())
        if found := next((each for each in free if re.search(hint, each.casefold())), None):
            guessed[name] = found
    return guessed


def channel_label(name: str, rulebook: Rulebook) -> str:
    key, side = CHANNELS[name]
    return with_side(rulebook.procedures[GEOMETRY].readings[key].field.label, side)
