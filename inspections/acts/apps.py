from django.apps import AppConfig


class ActsConfig(AppConfig):
    name = "inspections.acts"

    def ready(self) -> None:
        from inspections.acts.issuing import ActIssuer, hashed_form
        from inspections.acts.models import Act
        from inspections.journal.chain import CHAINED, Chained
        from inspections.journal.transaction import LISTENERS

        CHAINED["act"] = Chained(Act, hashed_form, "journal", ("supersedes",))
        LISTENERS.append(ActIssuer())
