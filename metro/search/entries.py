"""Entries and acts by number, title and UUID."""

from collections.abc import Sequence
from datetime import timedelta
from uuid import UUID

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.acts.pages import act_columns
from inspections.database.queries import prepared
from inspections.journal.columns import entry_columns
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.register.access import NOTHING, Access, in_scope
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.web.lists import table
from metro.search.conditions import any_of, one_of
from metro.search.lookups import Lookups
from metro.search.sections import Section, Table, best_ids, in_order
from metro.search.terms import Term, number_in, without

ENTRY_NOUNS, ACT_NOUNS = "entry запись запис", "act акт"
LATELY = timedelta(days=2)


@prepared
def _entries(ids: list[int]) -> QuerySet[Entry]:
    return Entry.objects.with_state().filter(id__among=ids)


def _of_entries(ids: list[int], *, is_exact: bool) -> Section:
    def table_of(ids: list[int]) -> Table:
        return table(entry_columns(), in_order(ids, _entries(ids=ids)))

    return Section("entries", _("Entries"), ids, is_exact, table_of)


def _of_acts(found: Q, access: Access, *, is_exact: bool) -> Section:
    def table_of(ids: list[int]) -> Table:
        return table(act_columns(), in_order(ids, Act.objects.with_state().filter(id__in=ids)))

    return Section("acts", _("Acts"), best_ids(Act, access, found, "-id")[0], is_exact, table_of)


def by_uuid(text: str, access: Access) -> list[Section]:
    """Empty unless the text is one."""
    try:
        found = Q(uuid=UUID(text))
    except ValueError:
        return []
    ids, _is_exact = best_ids(Entry, access, found)
    return [_of_acts(found, access, is_exact=True), _of_entries(ids, is_exact=True)]


def acts(terms: Sequence[Term], lookups: Lookups) -> Section:
    labels, own = lookups.labels, without(terms, ACT_NOUNS)
    number = number_in(own[-1:])
    if number is not None and (len(own) == 1 or own != terms):  # also «акт обмера № 12»
        return _of_acts(Q(number=number), lookups.access, is_exact=True)
    procedures = _in_use(labels.procedure_acts.named_by(*own), lookups)
    found = any_of(
        one_of("procedure", procedures), one_of("kind", labels.action_acts.named_by(*own))
    )
    if found is not NOTHING:
        found = Q(id__in=Entry.objects.filter(found).values("acts"))
    return _of_acts(found, lookups.access, is_exact=False)


def entries(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, labels, terms = lookups.access, lookups.labels, without(terms, ENTRY_NOUNS)
    if (number := number_in(terms)) is not None:
        return _of_entries(list(lookups.entries_numbered(number)), is_exact=True)
    ids = []
    if procedures := _in_use(labels.procedures.named_by(*terms), lookups):
        # By way of the assets, since no index begins with the procedure.
        assets = in_scope(
            Asset.objects.filter(kind__in=_kinds(procedures, access.rulebook)), access
        )
        ids += _latest(Entry.objects.filter(asset__in=assets, procedure__in=procedures), lookups)
    if actions := labels.actions.named_by(*terms):
        ids += _latest(Entry.objects.filter(kind__in=actions).exclude(kind=INSPECTION), lookups)
    return _of_entries(sorted(set(ids), reverse=True), is_exact=False)


def _latest(rows: QuerySet[Entry], lookups: Lookups) -> list[int]:
    """Daily work is among the last days' entries. Other work is rare enough to sort it all."""
    ids, room = in_scope(rows, lookups.access).values_list("id", flat=True), lookups.room
    recent = ids.filter(performed_at__gte=lookups.access.now - LATELY).order_by("-performed_at")
    if len(found := list(recent[: room + 1])) > room:
        return found
    # Not by the bare id, or the database would walk back through every entry to find a rare one.
    return list(ids.order_by((F("id") + 0).desc())[: room + 1])


def _in_use(procedures: set[str], lookups: Lookups) -> set[str]:
    """None if this person sees no asset that they are done on, which spares a long query."""
    kinds = _kinds(procedures, lookups.access.rulebook)
    return procedures if lookups.has_assets_of(kinds) else set()


def _kinds(procedures: set[str], rulebook: Rulebook) -> set[str]:
    """With the wholes that have such parts, since earlier service is entered on a train."""
    kinds = {kind for key in procedures for kind in rulebook.procedures[key].spec.kinds}
    while wholes := {k for k, kind in rulebook.kinds.items() if kinds & set(kind.parts)} - kinds:
        kinds |= wholes
    return kinds
