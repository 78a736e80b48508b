"""Tell people at once of an unfit finding, and of an entry that awaits their signature."""

from collections import defaultdict
from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from inspections.deadlines.outbox import language_of, queue_mail
from inspections.deadlines.responsible import Ladder
from inspections.journal.alerting import mail_findings
from inspections.journal.describing import role_label, subject_of, title_of
from inspections.journal.models import Entry, Pending
from inspections.journal.work import Work
from inspections.register.access import covers, current_posts
from inspections.register.labels import asset_label
from inspections.register.models import Appointment, Asset, Metro, Person
from inspections.rules.schema import Verdict

BATCH = 500


def announce_unfit(work: Work, entries: list[Entry]) -> None:
    def subject(asset: Asset) -> str:
        return _("%(asset)s: an unfit finding") % {"asset": asset_label(work.rulebook, asset)}

    by_head = defaultdict(list)
    for entry in entries:
        if entry.verdict == Verdict.UNFIT:
            asset = work.asset_of(entry)
            by_head[asset.head or asset].append(entry)
    ladder = Ladder(work.metro, work.now) if by_head else None
    for head, failures in by_head.items():
        for level in ladder.mailed(head)[:1] if ladder else []:
            mail_findings(work, level - {work.access.person}, head, failures, subject)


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
                (entry, title_of(entry), subject_of(entry), role_label(entry, entry.pending.role))
                for entry in own.values()
            ]
            queue_mail(
                person=person,
                subject=f"{_('Awaiting your signature')}: {rows[0][1]}, {rows[0][2]}",
                template="journal/mail/awaiting",
                context={"rows": rows},
                metro=metro,
                now=now,
            )


def _signers(entry: Entry, posts: list[Appointment], metro: Metro) -> set[Person]:
    """The nearest in the tree of units who have an address."""
    key, rulebook = entry.pending.role, metro.rulebook
    role, over = (
        rulebook.roles.get(key) or entry.rulebook.roles[key],
        entry.asset or entry.journal.unit,
    )
    named, done = (
        entry.details.get("named", {}).get(key),
        {s.signer_id for s in entry.signatures.all()},
    )
    able = [
        held
        for held in posts
        if (held.post in role.posts or role.right in rulebook.posts[held.post].rights)
        and covers(held, over)
        and held.person_id not in done
        and (not named or held.person_id == named["id"])
    ]
    if role.meaning == "performed" and any(held.person_id == entry.author_id for held in able):
        return set()  # its author has it before them
    able = [held for held in able if held.person.email and held.person_id != entry.author_id]
    depth = {held: held.unit.path.count("/") for held in able if not held.has_reach}
    lowest = max(depth.values(), default=0)
    return {held.person for held in able if depth.get(held, lowest) == lowest}
