from django.apps import AppConfig


class NotificationsConfig(AppConfig):
    name = "inspections.notifications"

    def ready(self) -> None:
        from inspections.journal.transaction import LISTENERS
        from inspections.notifications.alerts import SupervisorAlert

        LISTENERS.append(SupervisorAlert())
