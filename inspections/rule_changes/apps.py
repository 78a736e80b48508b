from django.apps import AppConfig


class RuleChangesConfig(AppConfig):
    name = "inspections.rule_changes"

    def ready(self) -> None:
        from inspections.journal.kinds import register_kinds
        from inspections.rule_changes.proposals import RulebookEntry

        register_kinds(RulebookEntry)
