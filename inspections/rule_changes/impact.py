"""What other rules would do to the assets and people as they now stand. Nothing is written."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import chain

from django.utils.translation import gettext as _

from inspections.database.ordering import by_number
from inspections.deadlines.labels import due_text
from inspections.deadlines.schedule import DeadlineStatus, trial_statuses
from inspections.defects.rejudgement import would_find
from inspections.defects.remeasurement import SurveyEntry
from inspections.journal.kinds import ENTRY_KINDS
from inspections.journal.models import Entry
from inspections.readiness.waivers import waiver_for, waivers_in_force
from inspections.register.access import current_posts
from inspections.register.models import Asset, Certificate, Metro
from inspections.rules.judging import Result
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.rules.wording import describe_result


@dataclass(frozen=True)
class Effect:
    asset: Asset
    verdict: Verdict
    text: str
    entry: Entry | None = None  # that holds the reading


def effects_of(rulebook: Rulebook, metro: Metro, now: datetime) -> list[Effect]:
    """The worst first."""
    found = chain(_by_readings(rulebook, metro.rulebook), _by_periods(rulebook, metro, now))
    return sorted(found, key=lambda effect: list(Verdict).index(effect.verdict))


def _in_use(kinds: set[str]) -> list[Asset]:
    rows = Asset.objects.filter(kind__in=kinds).exclude(status=Asset.Status.SCRAPPED)
    assets = list(rows.order_by("kind", *by_number()))
    trees = Asset.objects.trees(assets)
    return [trees[asset.id] for asset in assets]


def _judging(procedure: Procedure | None) -> object:
    """All of a procedure that a verdict depends on."""
    return procedure and [
        (check.key, check.side, *check.formulas, [limit.gravity for limit in check.limits])
        for check in procedure.checks
    ] + [table.rows for table in procedure.spec.tables.values()]


def _by_readings(new: Rulebook, old: Rulebook) -> Iterator[Effect]:
    def effect(entry: Entry, place: str, result: Result) -> Effect:
        assert entry.asset is not None
        row = describe_result(new, new.procedures[entry.procedure], result)
        text = f"{_('%(label)s: %(value)s (limit: %(limit)s)') % row}. {row['note']}".strip()
        verdict = Verdict(result.outcome or Verdict.INCOMPLETE)
        return Effect(entry.asset, verdict, f"{place}. {text}" if place else text, entry)

    changed = [
        procedure
        for key, procedure in new.procedures.items()
        if key in old.procedures and _judging(procedure) != _judging(old.procedures[key])
    ]
    kinds = {kind for procedure in changed for kind in procedure.spec.kinds}
    kinds |= {
        k for k, kind in old.kinds.items() if k in new.kinds and kind.types != new.kinds[k].types
    }
    for asset in _in_use(kinds):
        yield from (effect(entry, entry.place, r) for entry, r in would_find(asset, new))
    for kind in ENTRY_KINDS.values():
        if issubclass(kind, SurveyEntry):
            yield from (effect(*found) for found in kind.would_find(new))


def _by_periods(new: Rulebook, metro: Metro, now: datetime) -> Iterator[Effect]:
    def blocks(status: DeadlineStatus) -> bool:
        is_unset = status.period.blocks and status.due.every is None
        return status.is_blocking(now) or (is_unset and not waiver_for(status, waivers))

    old, waivers = metro.rulebook.periods, waivers_in_force(metro, now)
    changed = [p for key, p in new.periods.items() if p != old.get(key)]
    assets = _in_use({k for p in changed if p.blocks or p.unrecorded == "blocks" for k in p.kinds})
    already = {(s.asset.id, s.key) for s in trial_statuses(assets, metro, now) if blocks(s)}
    for status in trial_statuses(assets, metro.under(new), now):
        if blocks(status) and (status.asset.id, status.key) not in already:
            due = _("no record of it yet") if status.lacks_a_record else due_text(status.due)
            yield Effect(status.asset, Verdict.UNFIT, f"{status.period.label}: {due}.")


def lacking_certificates(new: Rulebook, metro: Metro, now: datetime) -> Iterator[str]:
    """For each role that would ask for a new certificate, how many of its people hold that."""
    today, known, held = metro.calendar.date_of(now), new.contents.certificates, defaultdict(set)
    valid = Certificate.objects.filter(issued_on__lte=today, expires_on__gte=today, kind__in=known)
    for person, kind in valid.filter(awaits_signature=False).values_list("person", "kind"):
        for key in (kind, *known[kind].counts_as):
            held[key].add(person)
    posts = [each for each in current_posts(metro, now) if each.post in new.posts]
    for key, role in new.roles.items():
        before = metro.rulebook.roles.get(key)
        if not role.certificate or (before and before.certificate == role.certificate):
            continue
        people = {
            each.person_id
            for each in posts
            if each.post in role.posts or role.right in new.posts[each.post].rights
        }
        if people - held[role.certificate]:
            yield _(
                "To sign as “%(role)s”, a person will need the certificate “%(certificate)s”. "
                "People who have it on record: %(n)s."
            ) % {
                "role": role.label,
                "certificate": known[role.certificate].label,
                "n": len(people & held[role.certificate]),
            }
