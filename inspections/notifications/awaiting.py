"""Tell people of the entries that await their signature."""

from collections import defaultdict
from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from inspections.journal.labels import awaited_label, subject_of, title_of
from inspections.journal.models import Entry, Pending
from inspections.mail.outbox import language_of, queue_mail
from inspections.register.access import covers, current_posts
from inspections.register.models import Appointment, Metro, Person

BATCH = 500


def announce_pending(*, now: datetime) -> None:
    if Pending.objects.filter(is_announced=False).exists():
        _announce_pending(Metro.objects.get(), now)


@transaction.atomic
def _announce_pending(metro: Metro, now: datetime) -> None:
    new = Pending.objects.filter(is_announced=False).select_for_update(skip_locked=True)
    ids = list(new.order_by("entry").values_list("entry", flat=True)[:BATCH])
    Pending.objects.filter(entry__in=ids).update(is_announced=True)
    entries = Entry.objects.with_state().select_related("asset__unit", "asset__head")
    posts, sheets = (
        list(current_posts(metro, now).select_related("person")),
        defaultdict[Person, dict[UUID, Entry]](dict),
    )
    for entry in entries.filter(id__in=ids).order_by("id"):
        for person in _signers(entry, posts, metro):
            sheets[person].setdefault(entry.sheet, entry)
    for person, own in sheets.items():
        with language_of(person, metro):
            rows = [
                (
                    entry,
                    title_of(entry),
                    subject_of(entry),
                    awaited_label(entry, entry.pending.role),
                )
                for entry in own.values()
            ]
            queue_mail(
                person=person,
                subject=f"{_('Awaiting your signature')}: {rows[0][1]}, {rows[0][2]}",
                template="notifications/mail/awaiting",
                context={"rows": rows},
                metro=metro,
                now=now,
            )


def _signers(entry: Entry, posts: list[Appointment], metro: Metro) -> set[Person]:
    """Those who can sign next and have an address, from the nearest unit that has any."""
    key, rulebook = entry.pending.role, metro.rulebook
    role, over = (
        rulebook.roles.get(key) or entry.rulebook.roles[key],
        entry.asset or entry.journal.unit,
    )
    named, done = (
        entry.typed_details.named.get(key),
        {s.signer_id for s in entry.signatures.all()},
    )
    able = [
        held
        for held in posts
        if (held.post in role.posts or role.right in rulebook.posts[held.post].rights)
        and covers(held, over)
        and held.person_id not in (*done, *entry.typed_details.barred)
        and (not named or held.person_id == named.id)
    ]
    if role.meaning == "performed" and any(held.person_id == entry.author_id for held in able):
        return set()  # its author has it before them
    if key == entry.signers[0] and (crew := {each.id for each in entry.typed_details.crew}):
        able = [held for held in able if held.person_id in crew]
    able = [held for held in able if held.person.email and held.person_id != entry.author_id]
    depth = {held: held.unit.path.count("/") for held in able if not held.has_reach}
    lowest = max(depth.values(), default=0)
    return {held.person for held in able if depth.get(held, lowest) == lowest}
