from django.apps import AppConfig
from django.utils import translation

from inspections.rules.language import translator


class WebConfig(AppConfig):
    name = "inspections.web"

    def ready(self) -> None:
        translator.gettext, translator.language = translation.gettext, translation.get_language
