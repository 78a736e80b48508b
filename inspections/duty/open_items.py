"""What is open at a station: all that one duty officer hands to the next."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect, Hold
from inspections.duty.models import OUTAGES, Outage
from inspections.hashing import canonical, sha256
from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import MESSAGE
from inspections.journal.phoned_messages import PhonedMessageEntry
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Station


@dataclass(frozen=True)
class OpenItems:
    defects: list[Defect]
    outages: list[Outage]
    holds: list[Hold]
    messages: list[Entry]

    @property
    def keys(self) -> list[str]:
        """A key for each item. It changes when a defect gets worse, or when an outage begins."""
        return [
            *(f"defect {defect.id} {defect.severity}" for defect in self.defects),
            *(f"outage {o.entry.uuid}{' begun' if o.began_at else ''}" for o in self.outages),
            *(f"hold {hold.entry.uuid}" for hold in self.holds),
            *(f"message {message.uuid}" for message in self.messages),
        ]

    @property
    def fingerprint(self) -> str:
        return sha256(canonical(self.keys))

    def lines(self, access: Access) -> list[str]:
        def about(entry: Entry, text: object) -> str:
            return f"{subject_of(entry)}. {title_of(entry)}: {text}"

        return [
            *(
                f"{asset_label(access.rulebook, defect.asset)}. {_('Defect')} {defect}: "
                + explain_defect(defect)["text"]
                for defect in self.defects
            ),
            *(about(o.entry, f"{o.entry.remark} ({o.state.label})") for o in self.outages),
            *(about(hold.entry, hold.entry.remark or _("Incomplete")) for hold in self.holds),
            *(
                about(message, PhonedMessageEntry(message).details.sender)
                for message in self.messages
            ),
        ]


def assets_at(station: Station, access: Access) -> QuerySet[Asset]:
    return in_scope(Asset.objects.filter(station=station), access).exclude(
        status=Asset.Status.SCRAPPED
    )


def open_at(station: Station, access: Access) -> OpenItems:
    here = {"asset__in": assets_at(station, access)}
    defects = Defect.objects.filter(**here, closed_by=None).select_related("entry", "asset__unit")
    holds = Hold.objects.filter(**here, lifted_by=None, entry__outage=None)
    messages = Entry.objects.with_state().filter(**here, kind=MESSAGE, pending__isnull=False)
    return OpenItems(
        list(defects.order_by("id")),
        list(OUTAGES.filter(**here).open().order_by("id")),
        list(holds.select_related("entry").order_by("id")),
        list(messages.select_related("refers_to").order_by("id")),
    )
