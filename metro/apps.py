from django.apps import AppConfig


class MetroConfig(AppConfig):
    name = "metro"

    def ready(self) -> None:
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS
        from metro.reliability.pages import reliability_context

        PRINTOUT_CONTEXTS["reliability"] = reliability_context
