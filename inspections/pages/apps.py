from django.apps import AppConfig


class PagesConfig(AppConfig):
    name = "inspections.pages"

    def ready(self) -> None:
        from inspections.pages.passport import passport_context
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS

        PRINTOUT_CONTEXTS["passport"] = passport_context
