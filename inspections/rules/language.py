"""The language of labels and messages. English until the host program plugs in its own."""

from collections.abc import Callable
from dataclasses import dataclass

LANGUAGES = ("en", "ru", "uk")


@dataclass
class Translator:
    gettext: Callable[[str], str] = str
    language: Callable[[], str | None] = lambda: "en"


translator = Translator()


def gettext(message: str) -> str:
    return translator.gettext(message)


def current_language() -> str:
    language = (translator.language() or "en")[:2]
    return language if language in LANGUAGES else "en"
