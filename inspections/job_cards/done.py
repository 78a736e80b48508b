"""What an entry keeps of its job card: who did which operation, and which were left out."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from inspections.job_cards.cards import Cards
from inspections.journal.details import NamedSigner, StoredJSON
from inspections.journal.kinds import Fact, filled
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.rules.errors import InputError, Problem

MOST_HOURS = 10_000  # of labour, in one entry


class DoneOperation(StoredJSON):
    key: str
    by: NamedSigner | None  # None if it was left out
    label: str = ""  # unless the entry's rulebook has it


def note_operations(
    entry: Entry, asset: Asset, given: Sequence[DoneOperation], cards: Cards
) -> tuple[list[DoneOperation], list[Problem]]:
    """The card as the entry keeps it. Flags the entry if a required card is not filled in."""
    card, problems = cards.for_work(asset, entry.procedure, entry.counts_at), []
    if not (given or card.is_required):
        return [], []
    procedure, done = (
        cards.rulebook.procedures[entry.procedure],
        {each.key: each.by for each in given},
    )
    listed = cards.ever_listed(entry.procedure)
    if unknown := sorted(done.keys() - listed.keys()):
        message = _("The job card has no such operation: %(names)s.")
        problems.append(Problem("operations", message % {"names": ", ".join(unknown)}))
    kept = [
        DoneOperation(key=key, by=done.get(key))
        if key in procedure.spec.operations
        else DoneOperation(key=key, by=done.get(key), label=str(listed[key].label))
        for key in dict.fromkeys([*card.operations, *done])
        if key in listed
    ]
    if card.is_required:
        lacking = []
        if left_out := [
            str(each.label) for key, each in card.operations.items() if key not in done
        ]:
            message = _("The job card is required. Not ticked: %(names)s.")
            lacking.append(Problem("operations", message % {"names": "; ".join(left_out)}))
        lacking += (
            Problem(f"readings.{each.reading}", _("The job card asks for this reading."))
            for each in card.operations.values()
            if each.reading in procedure.readings and each.reading not in entry.readings
        )
        entry.flags += [Entry.Flag.NO_CARD] * bool(lacking)
        problems += lacking
    return kept, problems


def checked_hours(hours: Decimal) -> Decimal:
    if not 0 <= hours <= MOST_HOURS:
        message = _("Give from 0 to %(n)s hours.") % {"n": MOST_HOURS}
        raise InputError.at("labour_hours", message)
    return round(hours, 2)


def operation_facts(entry: Entry, operations: Sequence[DoneOperation]) -> Iterator[Fact]:
    listed = entry.rulebook.procedures[entry.procedure].spec.operations
    named = [(each.label or str(listed[each.key].label), each.by) for each in operations]
    return filled(
        (_("Operations done"), "\n".join(f"{label} — {by.name}" for label, by in named if by)),
        (_("Operations left out"), "\n".join(label for label, by in named if not by)),
    )
