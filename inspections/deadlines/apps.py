from django.apps import AppConfig


class DeadlinesConfig(AppConfig):
    name = "inspections.deadlines"

    def ready(self) -> None:
        from inspections import plugins
        from inspections.deadlines.overview_pages import report_context

        plugins.printouts["report"] = report_context
