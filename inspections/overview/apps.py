from django.apps import AppConfig


class OverviewConfig(AppConfig):
    name = "inspections.overview"

    def ready(self) -> None:
        from inspections.overview.figure_pages import report_context
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS

        PRINTOUT_CONTEXTS["report"] = report_context
