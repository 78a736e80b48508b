from django.apps import AppConfig
from django.db.models.signals import post_migrate


class JournalConfig(AppConfig):
    name = "inspections.journal"

    def ready(self) -> None:
        from inspections import plugins
        from inspections.append_only import install_triggers
        from inspections.journal import (
            announcing,
            assets,
            defects,
            earlier_service,
            follow_ups,
            holds,
            incidents,
            inspecting,
            mileage_extensions,
            permits,
            rulebook_changes,
            running,
            withdrawing,
        )

        post_migrate.connect(install_triggers, sender=self)
        plugins.on_failure += [permits.end_on_new_block, announcing.announce_unfit]
        plugins.entry_facts["incident"] = incidents.incident_facts
        plugins.annullable.add("incident")
        plugins.on_rejected_correction |= {
            "inspection": follow_ups.drop_repeated,
            "run": running.restore_run,
        }
        plugins.effects |= {
            "inspection": inspecting.credit_inspection,
            "annulment": withdrawing.carry_out_annulment,
            "repair": defects.close_as_repaired,
            "void": defects.close_as_void,
            "extension": defects.move_repair_date,
            "scrapping": defects.close_as_scrapped,
            "lifting": holds.mark_lifted,
            "permit": permits.grant_permit,
            "waiver": holds.grant_waiver,
            "run": running.credit_run,
            "last_service": earlier_service.credit_last_service,
            "mileage_extension": mileage_extensions.grant_mileage_extension,
            "passport": assets.apply_passport,
            "rulebook": rulebook_changes.adopt_rulebook,
        }
