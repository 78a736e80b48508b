"""A warning with no end stays in force past its requester's term, and the next rank is told."""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from inspections.database.held_rows import take_unless_held
from inspections.mail.outbox import language_of, queue_mail
from inspections.register.access import access_of
from inspections.register.models import Metro, Person
from track.models import SpeedWarning
from track.warnings.labels import WARNINGS, describe_warnings
from track.warnings.ranks import holders_over, level_of


def escalate(*, now: datetime) -> None:
    for warning in WARNINGS.live(now).filter(is_escalated=False, escalates_at__lte=now):
        metro = Metro.objects.get()
        if not (people := _next_rank(warning, metro, now)):
            continue  # until someone holds such a post; the pages mark it meanwhile
        with transaction.atomic():
            untold = SpeedWarning.objects.filter(id=warning.id, is_escalated=False)
            is_ours = take_unless_held(untold) and untold.update(is_escalated=True)
            for person in people if is_ours else ():
                with language_of(person, metro):
                    [row] = describe_warnings([warning], metro, now)
                    queue_mail(
                        person=person,
                        subject=_("Warning %(number)s has outlasted its requester’s term") % row,
                        template="track/mail/escalation",
                        context=row,
                        metro=metro,
                        now=now,
                    )


def _next_rank(warning: SpeedWarning, metro: Metro, now: datetime) -> set[Person]:
    access, rulebook = access_of(warning.entry.author, now, metro), metro.rulebook
    level = level_of(warning.entry.author_post["key"], rulebook)
    for rank in list(rulebook.contents.warnings.ranks.values())[level + 1 :]:
        holders = holders_over(warning.asset, set(rank.posts), access)
        if people := {held.person for held in holders if held.person.email}:
            return people
    return set()
