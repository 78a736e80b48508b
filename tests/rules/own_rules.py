"""An operator's rulebook, made for a test from one key or from an example in the manual."""

import re
from functools import cache
from pathlib import Path

import pytest
import yaml

from inspections.rules.errors import RulebookError
from inspections.rules.loading import parse_rulebook

MANUAL = (Path(__file__).parents[2] / "docs" / "rulebooks.md").read_text("utf-8")
EXAMPLES = {
    yaml.safe_load(text)["name"]: text for text in re.findall(r"```yaml\n(.*?)```", MANUAL, re.S)
}
HEAD = "name: own\ntitle: Our rules\nextends: ru-model\n"
CAR = "procedures/car.inspection"
GAP = f"{CAR}/checks/coupler_gap"
BRAKES = "procedures/train.brake_test"
TABLE = f"{BRAKES}/tables/design_distances"


@cache
def example(name):
    return parse_rulebook(EXAMPLES[name], file=f"{name}.yaml")


def nested(path, value):
    """YAML that sets one key, however deep."""
    keys = path.split("/")
    return "\n".join("  " * depth + f"{key}:" for depth, key in enumerate(keys)) + f" {value}\n"


def own(path, value, **options):
    return parse_rulebook(HEAD + nested(path, value), file="own.yaml", **options)


def refusal(text, **options):
    with pytest.raises(RulebookError) as raised:
        parse_rulebook(text, file="own.yaml", **options)
    assert str(raised.value).startswith("own.yaml: ")
    return raised.value
