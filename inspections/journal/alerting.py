"""Tell people at once of what has been found."""

from collections.abc import Callable, Iterable

from inspections.deadlines.outbox import language_of, queue_mail
from inspections.journal.describing import describe_entry
from inspections.journal.models import Entry
from inspections.journal.work import Work
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person


def mail_findings(
    work: Work,
    people: Iterable[Person],
    asset: Asset,
    entries: list[Entry],
    subject: Callable[[Asset], str],
) -> None:
    """`subject` is called in each person's language."""
    for person in people:
        if person.email:
            with language_of(person, work.metro):
                context = {"asset": asset, "label": asset_label(work.rulebook, asset)}
                queue_mail(
                    person=person,
                    subject=subject(asset),
                    template="journal/mail/findings",
                    context=context | {"entries": [describe_entry(entry) for entry in entries]},
                    metro=work.metro,
                    now=work.now,
                )
