from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "inspections.imports"

    def ready(self) -> None:
        from inspections.imports.summary import ImportEntry
        from inspections.journal.kinds import register_kinds

        register_kinds(ImportEntry)
