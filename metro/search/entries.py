"""Entries and acts by number, title and UUID."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import F, Max, Q, QuerySet
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.acts.pages import act_columns
from inspections.journal.columns import entry_columns
from inspections.journal.models import Entry, Journal
from inspections.journal.models.entries import INSPECTION
from inspections.register.access import NOTHING, Access, in_scope
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from metro.search.lookups import Lookups, one_of
from metro.search.sections import SHOWN, Section, first_hits, loaded
from metro.search.terms import Term, number_in, without

ENTRY_NOUNS, ACT_NOUNS = "entry запись запис", "act акт"
RECENT = 3000


def numbered(number: int) -> QuerySet[Entry]:
    """Through the index, which begins with the journal."""
    return Entry.objects.filter(journal__in=Journal.objects.all(), number=number)


def _uuid_in(text: str) -> UUID | None:
    try:
        return UUID(text)
    except ValueError:
        return None


def by_uuid(text: str, access: Access) -> list[Section]:
    """Empty unless the text is one."""
    if (uuid := _uuid_in(text)) is None:
        return []
    acts = first_hits(Act.objects.with_state(), access, Q(uuid=uuid))
    entries = first_hits(Entry.objects.with_state(), access, Q(uuid=uuid))
    return [
        Section(_("Acts"), acts, act_columns()),
        Section(_("Entries"), entries, entry_columns()),
    ]


def acts(terms: Sequence[Term], lookups: Lookups) -> Section:
    labels, own = lookups.labels, without(terms, ACT_NOUNS)
    number = number_in(own[-1:])
    if number is not None and (len(own) == 1 or own != terms):  # also «акт обмера № 12»
        found = exact = Q(number=number)
    else:
        titled = one_of("procedure", labels.procedure_acts.named_by(*own))
        titled |= one_of("kind", labels.action_acts.named_by(*own))
        found, exact = Q(id__in=Entry.objects.filter(titled).values("acts")), NOTHING
    hits = first_hits(Act.objects.with_state(), lookups.access, found, "-id", exact=exact)
    return Section(_("Acts"), hits, act_columns())


def entries(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, labels, terms = lookups.access, lookups.labels, without(terms, ENTRY_NOUNS)
    if (number := number_in(terms)) is not None:
        ids = _newest(numbered(number), access)
    else:
        ids = _titled(labels.procedures.named_by(*terms), labels.actions.named_by(*terms), access)
    hits = loaded(Entry.objects.with_state(), ids, is_exact=number is not None)
    return Section(_("Entries"), hits, entry_columns())


def _newest(rows: QuerySet[Entry], access: Access) -> list[int]:
    # Not by the bare id, or the database would walk back through every entry to find a rare one.
    newest = in_scope(rows, access).order_by((F("id") + 0).desc())
    return list(newest.values_list("id", flat=True)[: SHOWN + 1])


def _titled(procedures: set[str], actions: set[str], access: Access) -> list[int]:
    """No index begins with the procedure. Daily work is among the latest; the rest is rare."""
    if not (procedures or actions):
        return []
    last = Entry.objects.aggregate(last=Max("id"))["last"] or 0
    titled = Entry.objects.filter(one_of("procedure", procedures) | one_of("kind", actions))
    if len(ids := _newest(titled.filter(id__gt=last - RECENT), access)) > SHOWN or last <= RECENT:
        return ids
    assets = in_scope(Asset.objects.filter(kind__in=_done_on(procedures, access.rulebook)), access)
    ids += _newest(Entry.objects.filter(asset__in=assets, procedure__in=procedures), access)
    ids += _newest(Entry.objects.filter(kind__in=actions).exclude(kind=INSPECTION), access)
    return sorted(set(ids), reverse=True)


def _done_on(procedures: set[str], rulebook: Rulebook) -> set[str]:
    """With the wholes that have such parts, since earlier service is entered on a train."""
    kinds = {kind for key in procedures for kind in rulebook.procedures[key].spec.kinds}
    while wholes := {k for k, kind in rulebook.kinds.items() if kinds & set(kind.parts)} - kinds:
        kinds |= wholes
    return kinds
