"""Messages and labels in the user's language, from Django's catalogues but without Django."""

import gettext
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from inspections.rules.language import LANGUAGES, translator

LOCALE_FOLDER = Path(__file__).resolve().parent.parent / "locale"
VARIABLES = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")


@contextmanager
def speaking(chosen: str | None) -> Iterator[None]:
    language = chosen or _language_of_environment()
    catalogue = gettext.translation("django", LOCALE_FOLDER, [language], fallback=True)
    before = translator.gettext, translator.language
    translator.gettext, translator.language = catalogue.gettext, lambda: language
    try:
        yield
    finally:
        translator.gettext, translator.language = before


def _language_of_environment() -> str:
    setting = next(filter(None, map(os.environ.get, VARIABLES)), "")
    preferred = (locale[:2] for locale in setting.split(":"))
    return next((language for language in preferred if language in LANGUAGES), "en")
