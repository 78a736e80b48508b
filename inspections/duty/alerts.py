"""Those who acted on a phoned message hear at once that its sender denies it."""

from django.utils.translation import gettext as _

from inspections.journal.kinds import kind_of
from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry, Signature
from inspections.journal.models.entries import MESSAGE
from inspections.journal.phoned_messages import PhonedMessageEntry
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.mail.outbox import language_of, queue_mail
from inspections.register.access import covers, current_posts
from inspections.register.models import Person


class DenialAlert(JournalListener):
    def entries_signed(self, tx: JournalTransaction, entries: list[Entry]) -> None:
        if messages := [entry for entry in entries if entry.kind == MESSAGE]:
            rejections = Signature.objects.filter(meaning=Signature.Meaning.REJECTED)
            for denial in rejections.filter(entry__in=messages):
                _tell(tx, PhonedMessageEntry(denial.entry), denial)


def _takers(tx: JournalTransaction, message: Entry) -> set[Person]:
    """Whoever took it, and all who could have: the duty officers and the dispatchers."""
    roles = [tx.rulebook.roles[key] for key in tx.rulebook.actions[MESSAGE].signers[:1]]
    return {message.author} | {
        held.person
        for held in current_posts(tx.metro, tx.now).select_related("person")
        for role in roles
        if held.post in role.posts or role.right in tx.rulebook.posts[held.post].rights
        if covers(held, tx.asset_of(message))
    }


def _tell(tx: JournalTransaction, message: PhonedMessageEntry, denial: Signature) -> None:
    for person in _takers(tx, message.entry):
        if person.email:
            with language_of(person, tx.metro):
                words = {"asset": subject_of(message.phoned), "title": title_of(message.phoned)}
                is_undone = kind_of(message.phoned).falls_with_its_message
                queue_mail(
                    person=person,
                    subject=_("%(asset)s: a phoned message is denied by its sender") % words,
                    template="duty/mail/denial",
                    context=words | {"denial": denial, "is_undone": is_undone},
                    metro=tx.metro,
                    now=tx.now,
                )
