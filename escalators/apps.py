from django.apps import AppConfig


class EscalatorsConfig(AppConfig):
    name = "escalators"

    def ready(self) -> None:
        from escalators.alerts import EscalatorAlert
        from escalators.inputs import StopInput
        from escalators.keys import ESCALATOR, PRESTART
        from escalators.modes import ModeEntry
        from escalators.pages import EscalatorPages
        from escalators.stops import ClearedEntry, RestartEntry, StopEntry
        from inspections.journal.kinds import register_kinds
        from inspections.journal.procedure_hooks import PROCEDURE_HOOKS, ProcedureHooks
        from inspections.journal.transaction import LISTENERS
        from inspections.offline.hooks import QUEUED_FORMS, QueuedForm
        from inspections.page_hooks import PAGE_HOOKS

        register_kinds(StopEntry, ClearedEntry, RestartEntry, ModeEntry)
        PROCEDURE_HOOKS[PRESTART] = ProcedureHooks(declares_ready=True)
        QUEUED_FORMS["stop"] = QueuedForm(
            StopInput,
            "/escalators/{id}/stop/",
            "/api/v1/escalators/{id}/stop/",
            "stopped_at",
            lambda kind, _rulebook: {} if kind == ESCALATOR else None,
            is_grave=True,
        )
        LISTENERS.append(EscalatorAlert())
        PAGE_HOOKS.append(EscalatorPages())
