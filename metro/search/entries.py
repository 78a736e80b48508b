"""Entries and acts by number, title and UUID."""

from collections.abc import Iterator, Sequence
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
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.web.lists import table
from metro.search.conditions import any_of
from metro.search.labels import Labels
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

    return Section(_("Entries"), ids, is_exact, table_of)


def _of_acts(found: Q, lookups: Lookups, *, is_exact: bool) -> Section:
    def table_of(ids: list[int]) -> Table:
        return table(act_columns(), in_order(ids, Act.objects.with_state().filter(id__in=ids)))

    return Section(_("Acts"), best_ids(Act, lookups, found, "-id")[0], is_exact, table_of)


def by_uuid(text: str, lookups: Lookups) -> dict[str, Section]:
    """Empty unless the text is one."""
    try:
        found = Q(uuid=UUID(text))
    except ValueError:
        return {}
    ids, _is_exact = best_ids(Entry, lookups, found)
    return {
        "acts": _of_acts(found, lookups, is_exact=True),
        "entries": _of_entries(ids, is_exact=True),
    }


def acts(terms: Sequence[Term], lookups: Lookups) -> Section:
    labels, own = lookups.labels, without(terms, ACT_NOUNS)
    number = number_in(own[-1:])
    if number is not None and (len(own) == 1 or len(own) < len(terms)):  # also «акт обмера № 12»
        return _of_acts(Q(number=number), lookups, is_exact=True)
    titled = _titled(own, labels.procedure_acts, labels.action_acts, lookups)
    found = any_of(*(Q(id__in=rows.values("acts")) for rows in titled))
    return _of_acts(found, lookups, is_exact=False)


def entries(terms: Sequence[Term], lookups: Lookups) -> Section:
    labels, terms = lookups.labels, without(terms, ENTRY_NOUNS)
    if (number := number_in(terms)) is not None:
        return _of_entries(list(lookups.entries_numbered(number)), is_exact=True)
    titled = _titled(terms, labels.procedures, labels.actions, lookups)
    ids = {id_ for rows in titled for id_ in _latest(rows, lookups)}
    return _of_entries(sorted(ids, reverse=True), is_exact=False)


def _titled(
    terms: Sequence[Term], of_procedures: Labels[str], of_actions: Labels[str], lookups: Lookups
) -> Iterator[QuerySet[Entry]]:
    """Within scope. Procedures and actions each have their own way through the indexes."""
    if lookups.labels.kinds.is_spelt_out_by(*terms):
        return  # «вагон» asks for cars, and not for all the work whose title ends with it
    procedures, actions = of_procedures.named_by(*terms), of_actions.named_by(*terms)
    if procedures:  # an entry follows its asset
        kinds = _kinds(procedures, lookups.access.rulebook)
        assets = lookups.visible(Asset, Q(kind__in=kinds))
        yield Entry.objects.filter(asset__in=assets, procedure__in=procedures)
    if actions:
        yield lookups.visible(Entry, Q(kind__in=actions) & ~Q(kind=INSPECTION))


def _latest(rows: QuerySet[Entry], lookups: Lookups) -> list[int]:
    """Daily work is among the last days' entries. Other work is rare enough to sort it all."""
    ids, room = rows.values_list("id", flat=True), lookups.room
    recent = ids.filter(performed_at__gte=lookups.access.now - LATELY).order_by("-performed_at")
    if len(found := list(recent[: room + 1])) > room:
        return found
    # Not by the bare id, or the database would walk back through every entry to find a rare one.
    return list(ids.order_by((F("id") + 0).desc())[: room + 1])


def _kinds(procedures: set[str], rulebook: Rulebook) -> frozenset[str]:
    """With the wholes that have such parts, since earlier service is entered on a train."""
    kinds = {kind for key in procedures for kind in rulebook.procedures[key].spec.kinds}
    while wholes := {k for k, kind in rulebook.kinds.items() if kinds & set(kind.parts)} - kinds:
        kinds |= wholes
    return frozenset(kinds)
