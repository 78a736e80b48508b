"""Tell people at once of what has been found."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial

from django.db.models import F
from django.utils.translation import gettext as _

from inspections.defects.models import Finding
from inspections.journal.labels import describe_entry
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.mail.outbox import language_of, queue_mail
from inspections.notifications.escalation import EscalationChain
from inspections.register.access import holders_of, people_over
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right, Verdict
from inspections.rules.values import FAULTS


def _mail_findings(
    tx: JournalTransaction,
    people: Iterable[Person],
    asset: Asset,
    entries: list[Entry],
    subject: Callable[[Asset], str],
) -> None:
    """`subject` is called in each person's language."""
    for person in people:
        if person.email:
            with language_of(person, tx.metro):
                context = {"asset": asset, "label": asset_label(tx.rulebook, asset)}
                queue_mail(
                    person=person,
                    subject=subject(asset),
                    template="notifications/mail/findings",
                    context=context | {"entries": [describe_entry(entry) for entry in entries]},
                    metro=tx.metro,
                    now=tx.now,
                )


def by_head(tx: JournalTransaction, entries: Iterable[Entry]) -> dict[Asset, list[Entry]]:
    """By the asset at the top of each one's tree, such as the train of a wheelset."""
    grouped = defaultdict(list)
    entries, parts = list(entries), defaultdict[int, list[Asset]](list)
    # A fault may lie in a part that has gone to another train since it was seen.
    on_parts = Finding.objects.filter(
        entry__in=[each for each in entries if each.readings.get(FAULTS)]
    ).exclude(defect__asset=F("entry__asset"))
    for entry_id, part in on_parts.values_list("entry", "defect__asset"):
        parts[entry_id] += [tx.assets[part]] if part in tx.assets else []
    for entry in entries:
        for head in {asset.head or asset for asset in [tx.asset_of(entry), *parts[entry.id]]}:
            grouped[head].append(entry)
    return grouped


class SupervisorAlert(JournalListener):
    """Tells those who answer for an asset of an unfit finding."""

    def failures_recorded(self, tx: JournalTransaction, entries: list[Entry]) -> None:
        def subject(asset: Asset) -> str:
            return _("%(asset)s: an unfit finding") % {"asset": asset_label(tx.rulebook, asset)}

        if unfit := by_head(tx, (entry for entry in entries if entry.verdict == Verdict.UNFIT)):
            escalation = EscalationChain(tx.metro, tx.now)
            for head, failures in unfit.items():
                for level in escalation.mailed(head)[:1]:
                    _mail_findings(tx, level - {tx.access.person}, head, failures, subject)


class DispatcherAlert(JournalListener):
    """Tells dispatchers of the failures that touch traffic. Each service says which those are."""

    def affecting_traffic(
        self, tx: JournalTransaction, entries: list[Entry]
    ) -> dict[Asset, list[Entry]]:
        """By the asset that the mail is about."""
        raise NotImplementedError

    def subject(self, rulebook: Rulebook, asset: Asset) -> str:
        raise NotImplementedError

    def also_concerned(self, asset: Asset) -> Iterable[Asset]:
        """Other assets, whose dispatchers are told too."""
        return ()

    def failures_recorded(self, tx: JournalTransaction, entries: list[Entry]) -> None:
        affected = self.affecting_traffic(tx, entries)
        dispatchers = holders_of(Right.DISPATCH, tx.metro, tx.now) if affected else []
        for asset, failures in affected.items():
            concerned = (asset, *self.also_concerned(asset))
            people = {person for each in concerned for person in people_over(each, dispatchers)}
            _mail_findings(tx, people, asset, failures, partial(self.subject, tx.rulebook))
