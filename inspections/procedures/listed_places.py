"""Work that is done at each of the places that a passport lists, such as a tunnel's benchmarks."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion
from inspections.defects.findings import procedure_of, reports_only_a_fault
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.register.passports import passport_of
from inspections.rules.errors import Problem
from inspections.rules.names import fold
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.rules.values import parse_names


def listed_places(asset: Asset, procedure: Procedure, rulebook: Rulebook) -> list[str]:
    fact = procedure.spec.places_cover
    listed = fact and passport_of(asset, rulebook).get(fact)
    return parse_names(listed) if listed else []


def note_listed_place(entry: Entry, asset: Asset) -> Iterator[Problem]:
    """Give a draft its place as the passport spells it, and the whole list as it now is."""
    procedure = procedure_of(entry)
    if not (fact := procedure.spec.places_cover) or reports_only_a_fault(entry):
        return
    places = listed_places(asset, procedure, entry.rulebook)
    if place := next((each for each in places if fold(each) == fold(entry.place)), None):
        entry.place, entry.passport[fact] = place, ", ".join(places)
        return
    words = {"name": entry.rulebook.facts[fact].label, "value": entry.place[:40]}
    if places:
        yield Problem("place", _("“%(value)s” is not in the passport’s list “%(name)s”.") % words)
    else:
        yield Problem("place", _("Its passport lacks: %(name)s.") % words)
    entry.flags.append(Entry.Flag.MISPLACED)


def is_at_a_listed_place(entry: Entry) -> bool:
    return bool(entry.procedure and procedure_of(entry).spec.places_cover)


def recount_places(entry: Entry) -> None:
    """Credit the last time that every place had a reading, as of the oldest of those readings."""
    same = Entry.objects.measurements().filter(asset=entry.asset_id, procedure=entry.procedure)
    credited = Completion.objects.filter(asset=entry.asset_id, entry__procedure=entry.procedure)
    for row in credited.select_related("entry"):
        if is_at_a_listed_place(row.entry):
            row.delete()
    latest: dict[str, Entry] = {}
    oldest = None
    for each in sorted(same.with_state(), key=lambda other: (other.counts_at, other.id)):
        listed = each.passport.get(procedure_of(each).spec.places_cover)
        if listed and each.stands and not Verdict(each.verdict).blocks:
            latest[fold(each.place)] = each
            if latest.keys() >= set(places := list(map(fold, parse_names(listed)))):
                oldest = min((latest[place] for place in places), key=lambda e: e.counts_at)
    if oldest:
        done = {"procedure": entry.procedure, "done_at": oldest.counts_at}
        Completion.objects.create(entry=oldest, asset_id=entry.asset_ids[0], **done)


def places_left_out(entries: list[Entry]) -> list[str]:
    """Of one sheet: the listed places at which it has no reading."""
    own = [entry for entry in entries if is_at_a_listed_place(entry) and entry.is_latest]
    listed = next(
        filter(None, (e.passport.get(procedure_of(e).spec.places_cover) for e in own)), ""
    )
    done = {entry.place for entry in own}
    return [place for place in parse_names(listed) if place not in done] if listed else []
