from django.apps import AppConfig


class RollingStockConfig(AppConfig):
    name = "rollingstock"

    def ready(self) -> None:
        from inspections.journal.kinds import register_kinds
        from inspections.journal.procedure_hooks import PROCEDURE_HOOKS, ProcedureHooks
        from inspections.journal.transaction import LISTENERS
        from inspections.page_hooks import PAGE_HOOKS
        from inspections.readiness.permits import PERMIT_TERMS
        from inspections.register.passports import DERIVED_FACTS
        from inspections.work_orders.hooks import PLANNING_HOOKS
        from rollingstock.acceptance import AcceptanceEntry
        from rollingstock.alerts import TrainAlert
        from rollingstock.formation import drawing_as_it_stood, trip_valve
        from rollingstock.lapses import ReleaseLapses
        from rollingstock.pages.hooks import RollingStockPages
        from rollingstock.planning import RollingStockPlanning
        from rollingstock.release import ReleaseEntry
        from rollingstock.remarks import AnswerEntry, RemarkEntry
        from rollingstock.running_in import PURPOSE, cars_to_run_in
        from rollingstock.works_trains import FORMATION_CHECK, works_train_facts, works_unit_facts

        register_kinds(ReleaseEntry, AcceptanceEntry, RemarkEntry, AnswerEntry)
        LISTENERS.extend([ReleaseLapses(), TrainAlert()])
        DERIVED_FACTS.extend([trip_valve, works_unit_facts, works_train_facts])
        PERMIT_TERMS[PURPOSE] = cars_to_run_in
        PROCEDURE_HOOKS[FORMATION_CHECK] = ProcedureHooks(drawing=drawing_as_it_stood)
        PAGE_HOOKS.append(RollingStockPages())
        PLANNING_HOOKS.append(RollingStockPlanning())
