"""Read rulebook files and merge each over the one that it extends."""

import copy
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from inspections.rules.additions import KeyPath, clear_the_way, give_way
from inspections.rules.errors import RulebookError
from inspections.rules.language import gettext as _
from inspections.rules.rulebook import Rulebook

FOLDER = Path(__file__).resolve().parent.parent / "rulebooks"
BUNDLED = ("ru-model", "ru-2002", "ru-2003", "ua-2017")
DEFAULT = "ru-model"
MAX_CHARACTERS = 1_000_000
# For the bundled files only: the parser in C would crash on a file that is nested very deep.
QUICK = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
MAX_NODES = 200_000
MAX_DEPTH = 12
# Whoever changes one of these is the source of the limit from then on.
FIGURES = frozenset(
    {"limits", "value", "when", "outcome", "every", "by_age", "rows", "valid_months"}
    | {"hours", "trains", "speed_limit_kmh", "calls_for", "repair_days", "over_m"}
)


@dataclass
class Layers:
    """Merged files, and which file wrote each key."""

    data: dict[str, Any] = field(default_factory=dict)
    files: dict[KeyPath, str] = field(default_factory=dict)
    own: Mapping[str, Any] = field(default_factory=dict)  # the last file, as it was written

    def file_of(self, key: KeyPath) -> str:
        found = (self.files.get(key[:length]) for length in range(len(key), -1, -1))
        return next(filter(None, found), "")

    def merge(self, new: Mapping[str, Any], *, file: str, author: str) -> None:
        def merge_at(old: dict[str, Any], changes: Mapping[str, Any], path: KeyPath) -> None:
            self.files[path] = file
            if "source" in old and FIGURES & changes.keys():
                old["source"] = {"doc": author, "standing": "operator"}
                for row in old.get("limits", ()):
                    row.pop("source", None)
            if path[:-1] == ("periods",) and (changes.get("every") or changes.get("by_age")):
                # Two ways to give one figure: the inherited one must not outrank the new one.
                old.pop("every", None)
                old.pop("by_age", None)
            for key, value in changes.items():
                if value is None and key in old:
                    del old[key]
                elif isinstance(value, dict):
                    whole = key == "every" or (key == "source" and "doc" in value)
                    if whole or not isinstance(old.get(key), dict):
                        old[key] = {}
                    merge_at(old[key], value, (*path, key))
                else:
                    # A null that removes nothing stays, so that a misspelt key is reported.
                    old[key] = value
                    self.files[(*path, key)] = file

        merge_at(self.data, new, ())

    def build(self) -> Rulebook:
        while True:
            try:
                return Rulebook(self.data)
            except RulebookError as error:
                if not give_way(self.data, self.own, error.key):
                    file = self.file_of(error.key)
                    raise RulebookError(error.message, key=error.key, file=file) from None


def load_rulebook(name_or_path: str | Path) -> Rulebook:
    """A bundled rulebook by name, or an operator's own by path."""
    if name_or_path in BUNDLED:
        return _bundled(str(name_or_path))
    return parse_rulebook(read_rulebook_file(Path(name_or_path)), file=str(name_or_path))


def read_rulebook_file(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return decode_rulebook(stream.read(4 * MAX_CHARACTERS), file=str(path))
    except (OSError, ValueError) as error:
        if isinstance(error, RulebookError):
            raise
        message = _("This is neither a readable file nor one of: %(names)s.")
        raise RulebookError(message % {"names": ", ".join(BUNDLED)}, file=str(path)) from None


def decode_rulebook(content: bytes, *, file: str) -> str:
    try:
        is_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise RulebookError(_("Save the file as UTF-8."), file=file) from None


def parse_rulebook(
    text: str,
    *,
    file: str,
    periods: Mapping[str, Any] | None = None,
    plans: Mapping[str, Any] | None = None,
    figures: Mapping[str, Any] | None = None,
) -> Rulebook:
    """An operator's rulebook, with the intervals, plans and figures that are set outside its file.

    `figures` goes by the path of a rule, with slashes between its keys.
    """
    own = _parse_yaml(text, file)
    for key in ("name", "title", "extends"):
        if not own.get(key):
            raise RulebookError(_("This key is required."), key=(key,), file=file)
    # The name is cited beside the operator's figures, so it cannot be a regulation's.
    taken = [*BUNDLED, *(_bundled_layers(DEFAULT).data["documents"].keys() - {"local"})]
    if own["name"] in taken or not isinstance(own["name"], str):
        raise RulebookError(_("Give your rulebook a name of its own."), key=("name",), file=file)
    layers = _extend(own, file)
    if periods or plans or figures:
        layers.build()  # merging over a mistaken period would hide the mistake
    source = {"source": {"doc": own["name"], "standing": "operator"}}
    for path, figure in (figures or {}).items():
        if rule := rule_at(layers.data, path):  # or the rulebook has dropped it since
            for key in FIGURES & rule.keys():  # one that a later release added must not loosen it
                del rule[key]
            changes = copy.deepcopy(figure) | source
            for key in reversed(path.split("/")):
                changes = {key: changes}
            layers.merge(changes, file=file, author=own["name"])
    if plans:
        added = {key: plan | source for key, plan in plans.items()}
        layers.merge({"periods": added}, file=file, author=own["name"])
    if periods:
        intervals = {key: {"every": every} for key, every in periods.items()}
        layers.merge({"periods": intervals}, file=file, author=own["name"])
    for action in _bundled_layers(DEFAULT).data["actions"]:
        actions = layers.data.get("actions")
        if isinstance(actions, dict) and action not in actions:
            raise RulebookError(_("This key is required."), key=("actions", action), file=file)
    return layers.build()


def rule_at(data: Mapping[str, Any], path: str) -> dict[str, Any]:
    """Empty if there is none."""
    node: Any = data
    for key in path.split("/"):
        node = node.get(key) if isinstance(node, dict) else None
    return node if isinstance(node, dict) and "source" in node else {}


@cache
def _bundled(name: str) -> Rulebook:
    return _bundled_layers(name).build()


@cache
def _bundled_layers(name: str) -> Layers:
    if (FOLDER / name).is_dir():
        layers = Layers()
        for path in sorted((FOLDER / name).glob("*.yaml")):
            file = f"{name}/{path.name}"
            layers.merge(_parse_yaml(path.read_text("utf-8"), file, QUICK), file=file, author=name)
        return layers
    file = f"{name}.yaml"
    return _extend(_parse_yaml((FOLDER / file).read_text("utf-8"), file, QUICK), file)


def _extend(own: dict[str, Any], file: str) -> Layers:
    if (base := own.pop("extends")) not in BUNDLED:
        message = _("“%(value)s” is not one of: %(choices)s.")
        choices = {"value": base, "choices": ", ".join(BUNDLED)}
        raise RulebookError(message % choices, key=("extends",), file=file)
    # The base is sound, so a mistake is this file's, even where it shows at an inherited key.
    layers = Layers(copy.deepcopy(_bundled_layers(base).data), own=own)
    del layers.data["title"]
    if not isinstance(provisional := own.pop("inherited_is_provisional", False), bool):
        message = _("“%(value)s” is not one of: %(choices)s.")
        choices = {"value": provisional, "choices": "true, false"}
        raise RulebookError(message % choices, key=("inherited_is_provisional",), file=file)
    if provisional:
        _make_provisional(layers.data)
    name, title = own["name"], own["title"]
    layers.data["documents"].setdefault(name, {"title": title, "short": title})
    clear_the_way(layers.data, own)
    layers.merge(own, file=file, author=name)
    return layers


def _make_provisional(node: object) -> None:
    if isinstance(node, dict):
        if "source" in node and node["source"].get("standing") != "operator":
            node["source"]["standing"] = "provisional"
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            _make_provisional(child)


def _parse_yaml(text: str, file: str, loader: Any = yaml.BaseLoader) -> dict[str, Any]:
    """YAML with figures kept as written: 0.10 is no float, and clause 12.10 is not 12.1."""
    nodes = 0

    def convert(node: yaml.Node, path: KeyPath) -> Any:
        nonlocal nodes
        nodes += 1
        if nodes > MAX_NODES or len(path) > MAX_DEPTH:
            raise RulebookError(_("The rulebook is too large."), file=file)
        if isinstance(node, yaml.SequenceNode):
            return [convert(item, (*path, str(i))) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            mapping = {}
            for key_node, value in node.value:
                if not isinstance(key_node, yaml.ScalarNode):
                    raise RulebookError(_("Expected names with their values."), key=path, file=file)
                convert(key_node, path)  # refuses an empty or unreadable key
                key = key_node.value
                if key in mapping:
                    raise RulebookError(_("This key stands twice."), key=(*path, key), file=file)
                mapping[key] = convert(value, (*path, key))
            return mapping
        assert isinstance(node, yaml.ScalarNode)
        if re.search(r"[\x00\ud800-\udfff]", node.value):
            raise RulebookError(_("Save the file as UTF-8."), key=path, file=file)
        if node.style:
            return node.value
        if not node.value:
            # An unfinished line must not remove what is inherited; that takes "null".
            raise RulebookError(_("This key has no value."), key=path, file=file)
        return {"true": True, "false": False, "null": None}.get(node.value, node.value)

    if len(text) > MAX_CHARACTERS:
        raise RulebookError(_("The rulebook is too large."), file=file)
    try:
        root = yaml.compose(text, Loader=loader)
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        details = {"line": mark.line + 1 if mark else 1, "reason": getattr(error, "problem", "")}
        message = _("Line %(line)s is not valid YAML (%(reason)s).") % details
        raise RulebookError(message, file=file) from None
    if not isinstance(root, yaml.MappingNode):
        raise RulebookError(_("Expected names with their values."), file=file)
    return dict(convert(root, ()))
