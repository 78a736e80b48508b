"""From what an operator gives to a stored edition of the rulebook."""

import json
from dataclasses import dataclass, field
from typing import Any

from inspections.register.models import Edition
from inspections.rules.loading import DEFAULT, load_rulebook, parse_rulebook
from inspections.rules.rulebook import Rulebook

OWN_FIGURES = """\
name: own-figures
extends: {base}
title: {{en: The operator’s own figures, ru: Нормы метрополитена, uk: Норми метрополітену}}
"""


@dataclass(frozen=True)
class Origin:
    """A bundled rulebook or the text of the operator's own, and periods set over either."""

    bundled: str = DEFAULT
    text: str = ""
    file: str = "rulebook.yaml"
    periods: dict[str, dict[str, Any]] = field(default_factory=dict)

    def load(self) -> Rulebook:
        if not self.text and not self.periods:
            return load_rulebook(self.bundled)
        text = self.text or OWN_FIGURES.format(base=self.bundled)
        return parse_rulebook(text, file=self.file, periods=self.periods)


def store_edition(rulebook: Rulebook) -> Edition:
    content = json.dumps(rulebook.data, ensure_ascii=False)
    return Edition.objects.get_or_create(digest=rulebook.digest, defaults={"content": content})[0]
