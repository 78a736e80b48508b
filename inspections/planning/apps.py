from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "inspections.planning"

    def ready(self) -> None:
        from inspections.journal.kinds import register_kinds
        from inspections.planning.approval import MonthPlanEntry, PlanChangeEntry
        from inspections.planning.printing import plan_context
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS

        register_kinds(MonthPlanEntry, PlanChangeEntry)
        PRINTOUT_CONTEXTS["plan"] = plan_context
