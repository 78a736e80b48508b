from django.urls import reverse
from django.utils.translation import gettext as _


def _linked(*pages: tuple[str, str]) -> list[tuple[str, str]]:
    return [(label, reverse(route)) for label, route in pages]


def track_tabs() -> list[tuple[str, str]]:
    return _linked(
        (_("Tracks"), "tracks"),
        (_("Recordings"), "recordings"),
        (_("Roughness"), "roughness"),
        (_("Defective rails"), "rail-book"),
        (_("Turnouts"), "turnouts"),
        (_("Closures"), "closures"),
        (_("Morning report"), "morning"),
    )


def warning_tabs() -> list[tuple[str, str]]:
    return _linked((_("Now"), "warnings"), (_("Warnings book"), "warnings-book"))


def window_tabs() -> list[tuple[str, str]]:
    return _linked(
        (_("Night window"), "windows"),
        (_("Morning report"), "morning"),
        (_("All nights"), "nights"),
    )
