from django.apps import AppConfig


class EscalatorsConfig(AppConfig):
    name = "escalators"

    def ready(self) -> None:
        from escalators.alerts import EscalatorAlert
        from escalators.pages import EscalatorPages
        from escalators.stops import ClearedEntry, RestartEntry, StopEntry
        from inspections.journal.kinds import register_kinds
        from inspections.journal.transaction import LISTENERS
        from inspections.page_hooks import PAGE_HOOKS

        register_kinds(StopEntry, ClearedEntry, RestartEntry)
        LISTENERS.append(EscalatorAlert())
        PAGE_HOOKS.append(EscalatorPages())
