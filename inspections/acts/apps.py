from django.apps import AppConfig


class ActsConfig(AppConfig):
    name = "inspections.acts"

    def ready(self) -> None:
        from inspections.acts.issuing import hashed_form
        from inspections.acts.models import Act
        from inspections.journal import chain

        chain.KINDS["act"] = chain.Chained(Act, hashed_form, "journal", ("supersedes",))
