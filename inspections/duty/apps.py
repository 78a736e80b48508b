from django.apps import AppConfig


class DutyConfig(AppConfig):
    name = "inspections.duty"

    def ready(self) -> None:
        from inspections import plugins
        from inspections.duty import handover, outages, pages, printing
        from inspections.journal.models.entries import MESSAGE

        for start, ending in outages.ENDINGS.items():
            plugins.effects |= {start: outages.begin, ending: outages.put_back}
            plugins.own_holds[start] = outages.explain_hold
            plugins.entry_links[start] = outages.way_back
            plugins.entry_facts[ending] = outages.ending_facts
        plugins.on_rejection[MESSAGE] = outages.disown
        plugins.annullable.add(MESSAGE)  # for one whose sender has left
        plugins.effects[handover.HANDOVER] = handover.take_over
        plugins.entry_facts[handover.HANDOVER] = handover.handover_facts
        plugins.printouts["station_journal"] = printing.station_journal_context
        plugins.asset_actions.append(pages.asset_actions)
        plugins.home_panels.insert(0, pages.home_panel)
