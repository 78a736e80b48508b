"""What programs and bookmarks may rely on, besides the API."""

import inspect
from importlib import import_module

from django.core.management import get_commands, load_command_class
from django.urls import URLPattern, get_resolver

from metro.judge.options import build_parser

# docs/compatibility.md lists the same.
PUBLIC = {
    "inspections.rules.loading": ["load_rulebook"],
    "inspections.rules.judging": ["judge", "Judgement", "Result"],
    "inspections.rules.errors": ["InputError", "Problem", "RulebookError"],
}


def interface():
    """As lines, each of which a later release must still give."""
    for route in get_resolver().url_patterns:
        if isinstance(route, URLPattern):
            yield f"page /{route.pattern}"
    for name, app in get_commands().items():
        if app == "metro":
            yield from _options(name, load_command_class(app, name).create_parser("metro", name))
    yield from _options("judge", build_parser())
    for module, names in PUBLIC.items():
        for name in names:
            yield from _signature(f"{module}.{name}", getattr(import_module(module), name))


def _options(name, parser):
    for action in parser._actions:
        for option in action.option_strings or [action.dest.upper()]:
            yield from (f"command {name} {option} {c}".strip() for c in action.choices or [""])


def _signature(name, public):
    yield f"python {name}"
    needed = []
    for place, each in enumerate(inspect.signature(public).parameters.values()):
        yield f"python {name} takes {each.name}" + f" at {place}" * (each.kind != each.KEYWORD_ONLY)
        needed += [each.name] * (each.default is each.empty)
    yield f"python {name} needs ({', '.join(needed)})"
