"""From what an operator gives to a stored edition of the rulebook."""

import json
from dataclasses import dataclass, field
from typing import Any

from inspections.register.models import Edition
from inspections.rules.loading import DEFAULT, load_rulebook, parse_rulebook
from inspections.rules.rulebook import Rulebook

OWN_FIGURES = {"en": "Local figures", "ru": "Местные нормы", "uk": "Місцеві норми"}


@dataclass(frozen=True)
class Origin:
    """A bundled rulebook or the text of the operator's own, with what was set over it."""

    bundled: str = DEFAULT
    text: str = ""
    file: str = "rulebook.yaml"
    periods: dict[str, dict[str, Any]] = field(default_factory=dict)
    plans: dict[str, dict[str, Any]] = field(default_factory=dict)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)  # confirmed or replaced

    def load(self) -> Rulebook:
        over = {"periods": self.periods, "plans": self.plans, "figures": self.figures}
        if not (self.text or any(over.values())):
            return load_rulebook(self.bundled)
        return parse_rulebook(self.text or self._wrapper(), file=self.file, **over)

    def _wrapper(self) -> str:
        """An operator's rulebook that changes nothing, to be the source of the periods."""
        name, base = f"{self.bundled}-local", load_rulebook(self.bundled).title.model_dump()
        title = {code: f"{base[code]}. {own}" for code, own in OWN_FIGURES.items()}
        documents = {name: {"title": OWN_FIGURES, "short": OWN_FIGURES}}
        own = {"name": name, "extends": self.bundled, "title": title, "documents": documents}
        return json.dumps(own, ensure_ascii=False)


def store_edition(rulebook: Rulebook) -> Edition:
    content = json.dumps(rulebook.data, ensure_ascii=False)
    return Edition.objects.get_or_create(digest=rulebook.digest, defaults={"content": content})[0]
