from django.apps import AppConfig


class WorkOrdersConfig(AppConfig):
    name = "inspections.work_orders"

    def ready(self) -> None:
        from inspections.journal.transaction import LISTENERS
        from inspections.page_hooks import PAGE_HOOKS
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS
        from inspections.work_orders.following import OrderCloser
        from inspections.work_orders.pages.hooks import OrderPages
        from inspections.work_orders.printing import orders_context

        LISTENERS.append(OrderCloser())
        PAGE_HOOKS.insert(0, OrderPages())  # a crew's orders lead its home page
        PRINTOUT_CONTEXTS["work_orders"] = orders_context
